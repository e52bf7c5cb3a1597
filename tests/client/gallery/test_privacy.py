"""Nothing of a visitor is kept, heard or shown unasked."""

import re
from contextlib import ExitStack, closing

import cv2
import numpy as np
import pytest
from helpers import ask, distance, free_port, wait_for

from wetpaint.client.config import Config, Outputs, Recording, Visitors
from wetpaint.client.gallery.connections import run_gallery
from wetpaint.client.gallery.flow import Gallery
from wetpaint.client.gallery.prompts import prompt_for
from wetpaint.client.gallery.sheets import Press
from wetpaint.client.gallery.states import State
from wetpaint.client.store.project import Project
from wetpaint.client.studio import Studio
from wetpaint.media.pictures.images import write_image

pytestmark = pytest.mark.slow
SETTINGS = Visitors("screen", countdown_s=0, record_s=0.3, reset_s=0)
LINE = [(20, 20, 1), (90, 40, 1)]


@pytest.fixture
def booth(tmp_path, frame, monkeypatch):
    monkeypatch.setattr("wetpaint.client.gallery.flow.BOUNCE_S", 0)
    write_image(tmp_path / "scene.png", frame)
    with ExitStack() as stack:

        def open_booth(microphone=""):
            studio = stack.enter_context(Studio(tmp_path / "project", engine="face"))
            studio.recorder.settings = Recording(microphone=microphone)
            studio.choose_source(tmp_path / "scene.png")
            config = Config(visitors=SETTINGS, outputs=Outputs(phone_port=free_port()))
            run_gallery(gallery := Gallery(studio, config, Press(print)), stack)
            wait_for(lambda: studio.pictures.item)
            return gallery

        open_booth.close = stack.close
        yield open_booth


def go(gallery, wish, state):
    wish()
    wait_for(lambda: gallery.state == state and (state != State.PAINT or gallery.booth.number))
    return gallery.visits.present


def pose_and_paint(gallery):
    if gallery.state != State.POSE:
        go(gallery, gallery.press, State.POSE)
    visit = go(gallery, gallery.press, State.PAINT)
    gallery.studio.stroke(gallery.booth.number, LINE)
    return visit


def files_of_visitors(gallery):
    project = gallery.studio.project.path
    return [*project.glob("visitors/*"), *project.glob("keyframes/*")]


def test_delete_mine_takes_every_photo_of_that_visitor_and_no_other(booth):
    gallery = booth()
    other = pose_and_paint(gallery)
    go(gallery, gallery.reset, State.ATTRACT)
    go(gallery, gallery.press, State.POSE)
    go(gallery, gallery.press, State.PAINT)
    go(gallery, gallery.new_photo, State.POSE)
    pose_and_paint(gallery)
    gallery.new_photo()
    go(gallery, gallery.new_photo, State.POSE)
    last = pose_and_paint(gallery)
    assert len(gallery.visits.all()) == 4
    assert ask(f"{gallery.visits.link(last)}delete", "POST")[0] == 200
    wait_for(lambda: files_of_visitors(gallery) == [other.path])


def test_a_studio_opened_during_a_visit_never_sees_the_visitor(booth):
    gallery = booth()
    visit, folder = pose_and_paint(gallery), gallery.studio.project.path
    booth.close()
    assert list(folder.glob("keyframes/*/visitor"))
    with closing(Project(folder)) as project:
        assert not project.keyframes and not list(folder.glob("keyframes/*"))
    assert visit.painted


def test_a_visit_that_was_deleted_just_before_a_stop_does_not_come_back(booth):
    gallery = booth()
    visit = pose_and_paint(gallery)
    booth.close()
    gallery.visits.delete(visit)
    again = booth()
    assert again.state == State.ATTRACT and not files_of_visitors(again)


@pytest.mark.parametrize("microphone", ["", "default"])
def test_a_booth_is_silent_unless_a_microphone_is_named_and_then_says_so(booth, microphone):
    gallery = booth(microphone)
    pose_and_paint(gallery)
    assert gallery.studio.recorder.has_sound == bool(microphone)
    assert ("sound" in prompt_for(gallery).small_print) == bool(microphone)


def test_a_yes_to_the_wall_is_for_one_film(booth):
    gallery = booth()
    visit = pose_and_paint(gallery)
    go(gallery, gallery.press, State.REVIEW)
    go(gallery, gallery.keep_painting, State.PAINT)
    link = gallery.visits.link(visit)
    first_form = re.search(r'action="(show[^"]*)"', ask(link)[1].decode())[1]
    ask(link + first_form, "POST")
    assert visit.on_wall
    go(gallery, gallery.press, State.REVIEW)
    assert not visit.on_wall
    ask(link + first_form, "POST")
    assert not visit.on_wall


def test_staff_see_every_visit_with_its_picture(booth, frame):
    gallery = booth()
    for _ in range(11):
        pose_and_paint(gallery)
        go(gallery, gallery.reset, State.ATTRACT)
    pose_and_paint(gallery)
    address = (gallery.studio.project.path / "technician.txt").read_text().strip()
    page = ask(f"{address}visits")[1].decode()
    pictures = re.findall(r'src="(photo[^"]*)"', page)
    assert len(pictures) == page.count('action="delete"') == 12
    for name in pictures[0], pictures[-1]:
        data = np.frombuffer(ask(address + name)[1], np.uint8)
        assert distance(cv2.imdecode(data, cv2.IMREAD_COLOR_RGB), frame) < 4
