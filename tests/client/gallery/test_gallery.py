import gc
import os
import time

import cv2
import numpy as np
import psutil
import pytest
from helpers import distance, wait_for
from msgspec.structs import replace
from PyQt6.QtCore import Qt

from wetpaint.client.config import Config, Display, Recording, Visitors
from wetpaint.client.gallery import keepsakes
from wetpaint.client.gallery.archive import overdue
from wetpaint.client.gallery.flow import Gallery
from wetpaint.client.gallery.prompts import prompt_for
from wetpaint.client.gallery.sheets import Press
from wetpaint.client.gallery.states import State
from wetpaint.client.pipeline.feed import Feed
from wetpaint.client.studio import Studio
from wetpaint.client.ui.gallery.kiosk import Kiosk
from wetpaint.media.paintings.document import Document
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.tracking.crowd import HELPER
from wetpaint.tracking.rig.cast import PaintedPerson
from wetpaint.tracking.scene import Scene

QUICK = Visitors(countdown_s=0, print_s=0, record_s=1, review_s=0, reset_s=0)


@pytest.fixture
def studio(tmp_path, keyframe):
    write_image(tmp_path / "scene.png", keyframe.frame)
    with Studio(tmp_path / "project") as studio:
        studio.recorder.settings = Recording(microphone="off")
        studio.choose_source(str(tmp_path / "scene.png"))
        studio.project.take_file(studio.freeze(), Document.of(keyframe.painting, keyframe.mask))
        wait_for(lambda: studio.pictures.item)
        yield studio


def reach(gallery, state, press=False):
    if press:
        time.sleep(0.45)
        gallery.press()
    wait_for(lambda: gallery.tick() or gallery.state == state)


@pytest.mark.slow
def test_a_visit_from_one_button(studio, keyframe):
    def shows(image):
        return wait_for(lambda: (p := studio.pictures.item) and distance(p.image, image) < 1)

    printed, project = [], studio.project
    gallery = Gallery(studio, Config(visitors=QUICK), Press(lambda *job: printed.append(job)))
    wait_for(lambda: project.weights.data)
    reach(gallery, State.POSE, press=True)
    assert shows(keyframe.frame) and "pose" in prompt_for(gallery).text
    reach(gallery, State.PAINT, press=True)
    assert len(printed) == 1 and shows(keyframe.frame) and project.weights.data is None
    project.take_file(2, Document.of(keyframe.frame // 3, keyframe.mask))
    theirs = wait_for(lambda: project.weights.data)
    reach(gallery, State.RECORD, press=True)
    assert (
        studio.recorder.recording
        and prompt_for(gallery).text == "Move! 1"
        and shows(keyframe.frame // 3)
    )
    reach(gallery, State.ATTRACT)
    assert shows(keyframe.painting) and list(project.keyframes) == [1]
    assert project.weights.data != theirs and theirs not in [
        f.read_bytes() for f in project.path.glob("*.safetensors")
    ]
    [visit] = (project.path / "visitors").iterdir()
    assert np.array_equal(read_image(visit / "keyframes/002/painting.png"), keyframe.frame // 3)
    assert len(list(visit.glob("take-*.mp4"))) == 1


@pytest.mark.slow
def test_nothing_of_a_deleted_visit_stays_in_memory(studio, tmp_path, keyframe):
    def theirs():
        kinds = Keyframe, PaintedPerson, Document, Scene
        # gc.get_objects() would hold other threads' half-made tuples, which breaks them.
        found = [each for each in gc.get_referrers(*kinds) if type(each) in kinds]
        pictures = [
            getattr(each, name, None) for each in found for name in ("frame", "photo", "small")
        ]
        blue = [p for p in pictures if p is not None and p[..., 2].mean() > 2 * p[..., 0].mean()]
        return blue or [each for each in found if getattr(each, "frame_size", 0) == (336, 252)]

    def forgotten():
        time.sleep(2)  # Each look holds Python's lock, which a cut that is under way needs to end.
        gc.collect()
        return not (theirs() or psutil.pid_exists(helper))

    visitor = (cv2.resize(keyframe.frame, (336, 252)) * [0.3, 0.7, 1]).astype(np.uint8)
    write_image(tmp_path / "visitor.png", visitor)
    studio.choose_source(str(tmp_path / "visitor.png"))
    gallery = Gallery(studio, Config(visitors=replace(QUICK, flow="screen")), Press(print))
    for state in State.POSE, State.PAINT:
        reach(gallery, state, press=True)
    for y in 40, 90, 140:
        studio.stroke(2, [(100, y, 1), (220, y, 1)], size=70)
    studio.history.undo()
    studio.stylizer.await_paint()
    wait_for(lambda: studio.pictures.item.tracking and studio.pictures.item.tracking.layers)
    assert theirs()
    helper = HELPER.pid
    studio.choose_source(str(tmp_path / "scene.png"))
    gallery.visits.delete(gallery.visits.present)
    reach(gallery, State.ATTRACT)
    wait_for(forgotten, 20)


@pytest.mark.slow
def test_a_fresh_booth_paints_passers_by_and_leads_through_a_visit(tmp_path, keyframe):
    def wishes():
        return [wish for wish, _ in prompt_for(gallery).buttons]

    write_image(tmp_path / "scene.png", keyframe.frame)
    settings = Visitors("screen", countdown_s=1, record_s=1, reset_s=0, keep_hours=1)
    with Studio(tmp_path / "project") as studio:
        studio.recorder.settings = Recording(microphone="off")
        studio.choose_source(str(tmp_path / "scene.png"))
        gallery = Gallery(studio, Config(visitors=settings), Press(print))
        wait_for(lambda: gallery.tick() or ((p := studio.pictures.item) and p.revision is not None))
        pictures = studio.pictures.item.image, keyframe.frame
        assert distance(*pictures) > 3 and distance(*(cv2.blur(p, (9, 9)) for p in pictures)) < 20
        assert "Touch" in prompt_for(gallery).text and wishes() == ["press"]
        assert not studio.project.keyframes
        for state in State.POSE, State.PAINT:
            reach(gallery, state, press=True)
        studio.stroke(gallery.booth.number, [(20, 20, 1), (90, 40, 1)], "gouache", (0, 200, 0))
        reach(gallery, State.READY, press=True)
        assert prompt_for(gallery).numeral == "1" and not studio.recorder.recording
        reach(gallery, State.REVIEW)
        printable = read_image(keepsakes.painting(visit := gallery.visits.present))
        assert printable.shape[1] > 2400 and distance(printable[240, 440], (0, 200, 0)) < 6
        gallery.keep_painting()
        reach(gallery, State.PAINT)
        gallery.new_photo()
        wait_for(lambda: gallery.tick() or "again" in prompt_for(gallery).text)
        assert gallery.painted and gallery.state == State.PAINT
        gallery.new_photo()
        reach(gallery, State.POSE)
        assert visit.keyframe.painting_file.exists()
        gallery.close()


def test_visits_are_kept_no_longer_and_no_larger_than_set(tmp_path):
    for hours in (0, 1, 2, 30, 40):
        (visit := tmp_path / f"visit-{hours}").mkdir()
        (visit / "take.mp4").write_bytes(bytes(1000))
        os.utime(visit, (0, time.time() - 3600 * hours))
    for settings, kept in [
        (Visitors(), 4),
        (Visitors(keep_gb=2.5e-6), 3),
        (Visitors(keep_hours=0), 1),
    ]:
        late = overdue(tmp_path, settings, tmp_path / "visit-40")
        assert len(late) == 5 - kept and tmp_path / "visit-40" not in late
    assert tmp_path / "visit-2" not in overdue(
        tmp_path, Visitors(keep_gb=1e-6), None, [tmp_path / "visit-2"]
    )


@pytest.mark.slow
def test_the_kiosk_turns_mirrors_takes_touch_and_shows_the_sign(display, qtbot, studio, tmp_path):
    painting = np.zeros((240, 320, 3), np.uint8)
    painting[:, :160] = (0, 255, 0)
    studio.project.take_file(1, Document.of(painting, studio.project.keyframes[1].mask))
    config = Config(display=Display(mirror=True, rotation=90))
    gallery = Gallery(studio, config, Press(print))
    qtbot.addWidget(kiosk := Kiosk(gallery, Feed("none", 1), None))

    def green(x, y):
        return kiosk.grab().toImage().pixelColor(x, y).green() > 200

    qtbot.waitUntil(lambda: green(700, 800) and not green(700, 100), timeout=60_000)
    assert kiosk.cursor().shape() == Qt.CursorShape.BlankCursor and kiosk.isFullScreen()
    qtbot.mouseClick(kiosk, Qt.MouseButton.LeftButton)
    reach(gallery, State.POSE)
    studio.recorder.start()
    qtbot.waitUntil(lambda: kiosk.prompt.sign == "Recording", timeout=60_000)
    kiosk.leave_studio()
