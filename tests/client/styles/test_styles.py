import time
from contextlib import ExitStack

import numpy as np
import pytest
from helpers import distance, free_address, free_port, full_mask, run, wait_for
from pythonosc.udp_client import SimpleUDPClient

from wetpaint import Studio, WetpaintError
from wetpaint.client.config import Config, Outputs, Recording, Visitors
from wetpaint.client.gallery.connections import connect_outputs
from wetpaint.client.gallery.flow import Gallery
from wetpaint.client.gallery.sheets import Press
from wetpaint.client.gallery.states import State
from wetpaint.client.styles import styles as styles_module
from wetpaint.client.styles.style_file import read_style, write_style
from wetpaint.media.paintings.document import Document
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.frames import Footage

RED, BLUE = (1, 0.3, 0.3), (0.3, 0.3, 1)


def tinted(frame, tint):
    return (frame * np.array(tint)).astype(np.uint8)


@pytest.fixture
def files(tmp_path, frame, monkeypatch):
    monkeypatch.setattr(Footage, "rate", 10)
    monkeypatch.setattr(styles_module, "LONGEST_WAIT_S", 0)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    write_image(tmp_path / "scene.png", frame)
    for name, tint in ("red", RED), ("blue", BLUE):
        key = Keyframe(1, frame, tinted(frame, tint), full_mask(frame), 1)
        write_style(tmp_path / f"{name}.wetstyle", {1: key}, None, pins=False)
    return tmp_path


def opened(files, name="project"):
    studio = Studio(files / name, free_address())
    studio.recorder.settings = Recording(microphone="off")
    studio.choose_source(files / "scene.png")
    return studio


@pytest.fixture
def studio(files):
    with opened(files) as studio:
        yield studio


def shows(studio, frame, tint):
    wanted = tinted(frame, tint)
    return wait_for(lambda: (p := studio.pictures.item) and distance(p.image, wanted) < 3)


def paint(studio, frame, tint):
    number = studio.freeze()
    studio.project.take_file(number, Document.of(tinted(frame, tint), full_mask(frame)))
    return number


def test_a_take_switches_between_styles_with_no_plain_or_mixed_frame(studio, files, frame):
    studio.use_style(files / "red.wetstyle")
    shows(studio, frame, RED)
    take = studio.recorder.start()
    for style, tint in (files / "blue.wetstyle", BLUE), ("red", RED), ("BLUE", BLUE):
        time.sleep(0.5)
        studio.use_style(style)
        shows(studio, frame, tint)
    time.sleep(0.5)
    studio.recorder.stop()
    gaps = [
        [distance(f, tinted(frame, t)) for t in (RED, BLUE)] for f in open_footage(take).frames()
    ]
    assert np.min(gaps, axis=1).max() < 8 and np.count_nonzero(np.diff(np.argmin(gaps, 1))) == 3


def test_a_projects_styles_are_kept_apart_and_are_there_on_reopening(files, frame):
    with opened(files) as studio:
        paint(studio, frame, RED)
        studio.styles.rename(studio.project.style, "Rosy <b>")
        studio.styles.begin()
        second = paint(studio, frame, BLUE)
        assert shows(studio, frame, BLUE) and list(studio.project.to_learn) == [second]
    with opened(files) as studio:
        assert [each.name for each in studio.styles.all] == ["Rosy <b>", "New style"]
        shows(studio, frame, BLUE)
        studio.use_style("Rosy <b>")
        shows(studio, frame, RED)
        with pytest.raises(WetpaintError, match="choose among Rosy <b>, New style"):
            studio.use_style("Sepia")


def test_the_library_carries_a_style_to_another_project_without_its_pins(files, frame, caplog):
    with opened(files) as studio:
        number = paint(studio, frame, RED)
        studio.stroke(number, [(150, 20, 1), (200, 20, 1)], "ink", (0, 255, 0), pin="head")
        plain, with_hat = studio.save_style("Rosy"), studio.save_style(files / "hat", pins=True)
        assert "photo of the sitter" in caplog.text
        with pytest.raises(WetpaintError):
            studio.save_style(files / "project/keyframes/001/a.wetstyle")
    assert [list(read_style(f).keyframes()[1].pins) for f in (plain, with_hat)] == [[], ["head"]]
    with opened(files, "other") as studio:
        studio.use_style("rosy")
        studio.use_style(plain)
        assert shows(studio, frame, RED) and len(studio.styles.all) == 1


def test_a_damaged_file_and_an_empty_style_change_nothing(studio, files):
    (files / "cut.wetstyle").write_bytes((files / "red.wetstyle").read_bytes()[:-99])
    with pytest.raises(WetpaintError, match="damaged"):
        studio.use_style(files / "cut.wetstyle")
    with pytest.raises(WetpaintError, match="no paint yet"):
        studio.save_style(files / "red.wetstyle")
    assert not studio.project.keyframes and read_style(files / "red.wetstyle")


def test_unlike_first_coats_get_a_style_each(studio):
    for medium in "oil", "ink", "oil":
        studio.lay_in(studio.freeze(), medium, detail=0)
    assert [list(studio.project.keyframes_of(each)) for each in studio.styles.all] == [[1, 3], [2]]


def test_a_saved_style_is_a_first_coat_and_one_step_to_undo(studio, files, frame):
    studio.lay_in(number := studio.freeze(), files / "blue.wetstyle")
    assert distance(studio.project.keyframes[number].composite(), tinted(frame, BLUE)) < 5
    studio.undo()
    assert not studio.project.keyframes[number].painted


def test_osc_switches_styles_and_backdrops_and_opens_no_file(studio, files, frame):
    for name in "red", "blue":
        studio.use_style(files / f"{name}.wetstyle")
    outputs = Outputs(osc_port=free_port())
    with ExitStack() as stack:
        connect_outputs(studio, Config(outputs=outputs), {}, stack)
        remote = SimpleUDPClient("127.0.0.1", outputs.osc_port)
        remote.send_message("/wetpaint/backdrop", str(files / "scene.png"))
        for address, value, tint in (
            ("style", 1, RED),
            ("next_style", 1, BLUE),
            ("style", "red", RED),
        ):
            remote.send_message(f"/wetpaint/{address}", value)
            shows(studio, frame, tint)
        assert studio.backdrop == "room"
        remote.send_message("/wetpaint/backdrop", "paper")
        wait_for(lambda: studio.backdrop == "paper")


def test_a_booths_styles_take_turns_and_a_visitor_begins_in_their_choice(studio, files, frame):
    offered = tuple(str(files / f"{name}.wetstyle") for name in ("red", "blue"))
    visitors = Visitors(flow="screen", countdown_s=0, print_s=0, styles=offered, style_s=1)
    gallery = Gallery(studio, Config(visitors=visitors), Press(None))
    for name in "red", "blue", "red":
        wait_for(lambda name=name: gallery.tick() or studio.project.style.name == name)
    gallery.choose_style(1)
    for state in State.POSE, State.PAINT:
        time.sleep(0.45)
        gallery.press()
        wait_for(lambda state=state: gallery.tick() or gallery.state == state)
    theirs = studio.project.keyframes[gallery.booth.number]
    assert distance(theirs.composite(), tinted(frame, BLUE)) < 5
    gallery.close()


def test_the_command_paints_from_a_style_without_pytorch(files, keyframe, weights):
    write_style(style := files / "oil.wetstyle", {1: keyframe}, weights, pins=False)
    write_image(files / "moved.png", np.roll(keyframe.frame, 9, axis=1))
    script = "import sys; sys.modules['torch'] = None; import wetpaint.__main__"
    done = run(
        "stylize", files / "moved.png", "--style", style, "-o", files / "o.png", script=script
    )
    assert done.returncode == 0, done.stderr
    picture, moved = read_image(files / "o.png"), np.roll(keyframe.painting, 9, axis=1)
    sitter = np.s_[20:, 80:230]
    plain = distance(keyframe.frame[sitter], keyframe.painting[sitter])
    assert distance(picture[sitter], moved[sitter]) < 0.6 * plain
