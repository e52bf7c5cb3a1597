import itertools
import shutil
import threading
import time

import av
import numpy as np
import psutil
import pytest
from helpers import distance, run, wait_for
from takes import FPS, cie76, clapped_video, flashes_and_clicks, record, shown_since_now

from wetpaint import Studio, WetpaintError, read_image, write_image
from wetpaint.client.exports.films import Film
from wetpaint.client.exports.moments import Moment
from wetpaint.client.exports.orders import film_order
from wetpaint.client.exports.pages import Page, PageLayout
from wetpaint.client.exports.takes import Take
from wetpaint.client.outputs.originals import original_of
from wetpaint.media.pictures.images import read_with_alpha, resize
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.scene import Portrait

pytestmark = pytest.mark.usefixtures("without_recognition")
BLUE, YELLOW, GREEN = (20, 40, 220), (250, 220, 20), (0, 200, 60)
WALL = np.s_[50:60, 20:50]


@pytest.fixture(scope="module")
def video(tmp_path_factory):
    frames = list(itertools.islice(Portrait((320, 240)).frames(), 2 * FPS))
    return clapped_video(tmp_path_factory.mktemp("video") / "clapped.mp4", frames)


@pytest.fixture
def studio(tmp_path, video):
    with Studio(tmp_path / "project") as studio:
        studio.choose_source(video)
        wait_for(lambda: studio.pictures.item and studio.engine_host.ready)
        yield studio


def dab(studio, colour, **more):
    studio.stroke(1, [(15, 55, 1), (55, 55, 1)], "gouache", colour, 24, **more)


def written(take, output, **asked):
    usual = dict.fromkeys(("trim", "shape", "place", "size", "transparent"))
    usual |= dict.fromkeys(("fine", "loop", "making_of"), False)
    Film(film_order(take, None, output, **usual | asked)).write(lambda _: None)
    return open_footage(output) if not isinstance(output, str) else None


@pytest.mark.slow
def test_a_take_of_a_video_has_its_sound_and_a_trim_keeps_that_in_step(studio, tmp_path):
    take = record(studio, 3.5)
    assert not studio.project.notices
    result = run("export", take, "--trim", "0.53:3.3", "-o", tmp_path / "a.mp4")
    assert result.returncode == 0, result.stderr
    studio.export(take, tmp_path / "b.mov", trim=(0.53, 3.3))
    for file in (original_of(take), tmp_path / "a.mp4", tmp_path / "b.mov"):
        flashes, clicks = flashes_and_clicks(file)
        assert len(clicks) >= 2
    for file in (tmp_path / "a.mp4", tmp_path / "b.mov"):
        assert len(footage := open_footage(file)) == 70 and footage.rate == FPS
        ours, theirs = flashes_and_clicks(file)[1], flashes_and_clicks(take)[1]
        assert all(min(abs(at + 0.52 - each) for each in theirs) < 0.002 for at in ours)
    flashes, clicks = flashes_and_clicks(original_of(take))
    assert all(min(abs(at - each) for each in clicks) < 0.02 for at in flashes)


@pytest.mark.slow
def test_a_slow_studio_keeps_every_frame_of_the_camera(studio):
    studio.stylizer.on_picture.append(lambda: time.sleep(0.25))
    take = record(studio, 3)
    flashes, _ = flashes_and_clicks(original_of(take))
    original = open_footage(original_of(take))
    times = [original.time_of(index) for index in range(len(original))]
    assert [sum(a <= at < b for at in times) for a, b in itertools.pairwise(flashes)][:1] == [FPS]
    assert len(open_footage(take)) >= len(original) - 1


@pytest.mark.slow
def test_a_fine_export_is_painted_as_the_take_was_whatever_came_after(studio, tmp_path):
    studio.lay_in(studio.freeze(), "gouache")
    dab(studio, BLUE, pin="wall")
    shown_since_now(studio)
    take = record(studio, 2, lambda: dab(studio, YELLOW, pin="wall"))
    studio.undo()
    dab(studio, GREEN, pin="wall")
    studio.backdrop = "paper"
    studio.project.remove_keyframe(1)
    studio.sources.choose_engine("face")
    fine = open_footage(studio.export(take, tmp_path / "a.mp4", fine=True, making_of=True))
    lead = len(fine) - len(open_footage(take))
    assert distance(fine.frame(lead + 2)[WALL], BLUE) < 25
    assert distance(fine.frame(len(fine) - 1)[WALL], YELLOW) < 25
    assert cie76(fine.frame(lead + 2), open_footage(take).frame(2)) < 8
    photo = read_image(studio.project.path / "removed/001/frame.png")
    assert distance(fine.frame(0), photo) < 4 and distance(fine.frame(lead - 25)[WALL], BLUE) < 25
    shutil.rmtree(studio.project.path / "removed")
    with pytest.raises(WetpaintError, match="Keyframe 1 has been deleted"):
        studio.export(take, tmp_path / "b.mp4", fine=True)


@pytest.mark.slow
def test_a_take_keeps_its_portrait_and_its_shape_after_a_restart(tmp_path, video, frame):
    write_image(tmp_path / "blue.png", np.ascontiguousarray(frame[..., ::-1]))
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.choose_source(video)
        studio.portraits.add(tmp_path / "blue.png")
        studio.recorder.choose(layout="9:16")
    with Studio(tmp_path / "project") as studio:
        studio.choose_source(video)
        shown_since_now(studio)
        take = record(studio, 1)
        studio.sources.choose_engine("live")
        studio.recorder.choose(layout="plain")
    assert open_footage(take).size == (136, 240)
    plain = written(take, tmp_path / "plain.mp4", shape="plain")
    fine = written(take, tmp_path / "fine.mp4", fine=True, size=270)
    quick = written(take, tmp_path / "quick.mp4", size=270)
    assert (plain.size, fine.size, quick.size) == ((320, 240), (270, 480), (270, 480))
    unpainted = open_footage(original_of(take)).frame(15)
    assert cie76(fine.frame(15), quick.frame(15)) < 0.5 * cie76(plain.frame(15), unpainted)


def test_formats_and_a_loop(tmp_path, frame):
    drifting = [np.roll(frame, 2 * index, axis=1) for index in range(30)]
    video = clapped_video(tmp_path / "a.mp4", drifting)
    loop = list(written(video, tmp_path / "loop.mp4", loop=True).frames())
    assert distance(loop[-1], loop[0]) < 0.35 * distance(drifting[-1], drifting[0])
    gif = written(video, tmp_path / "a.gif", shape="1:1", place=0, size=120)
    assert gif.size == (120, 120) and gif.time_of(len(gif)) == pytest.approx(1.2, abs=0.05)
    assert distance(gif.frame(10)[20:], resize(drifting[20][:, :240], (120, 120))[20:]) < 5
    written(video, f"{tmp_path}/frames/", trim="0.2:")
    assert len(open_footage(tmp_path / "frames")) == 25 and (tmp_path / "frames/sound.wav").exists()
    with pytest.raises(WetpaintError, match="not empty"):
        written(video, f"{tmp_path}/frames/")


@pytest.mark.slow
def test_transparency_is_kept_made_or_left_out(studio, tmp_path):
    opaque = record(studio, 0.3)
    studio.backdrop = "transparent"
    wait_for(lambda: studio.pictures.item.clear)
    clear = record(studio, 0.3)
    for name, take, asked in (("a", clear, None), ("b", opaque, True)):
        written(take, f"{tmp_path}/{name}/", transparent=asked)
        alpha = read_with_alpha(tmp_path / name / "000003.png")[1]
        assert alpha[WALL].max() < 30 and alpha[200:, 150:170].min() > 220
    assert written(clear, tmp_path / "c.mp4").frame(3)[WALL].min() > 235
    for name, asked, kind in (("d.mov", None, "yuva444"), ("e.mov", False, "yuv422")):
        written(clear, tmp_path / name, transparent=asked)
        with av.open(str(tmp_path / name)) as file:
            assert file.streams.video[0].codec_context.pix_fmt.startswith(kind)


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"trim": "3:1"}, "a later end"),
        ({"trim": "nan:1"}, "a later end"),
        ({"trim": (0, float("inf"))}, "a later end"),
        ({"trim": "5:9"}, "2.0 s long"),
        ({"shape": "3:2"}, "choose plain, 16:9"),
        ({"size": 9000}, "64 to 2160"),
        ({"place": 2}, "from 0 to 1"),
        ({"fine": True}, "not in a project"),
        ({"making_of": True}, "not in a project"),
        ({"transparent": True}, "end it with .mov"),
    ],
)
def test_what_cannot_be_made_is_refused_at_once(video, tmp_path, asked, said):
    with pytest.raises(WetpaintError, match=said):
        written(video, tmp_path / "a.mp4", **asked)
    assert not any(tmp_path.iterdir())


@pytest.mark.slow
def test_nothing_of_a_project_is_overwritten_and_a_cancel_leaves_nothing(studio, tmp_path, video):
    take = record(studio, 1)
    for own in (
        take,
        original_of(take),
        video,
        studio.project.path / "keyframes/../takes/records/a.mp4",
    ):
        with pytest.raises(WetpaintError, match="overwrite"):
            studio.export(take, own)
    order = film_order(
        take, None, tmp_path / "out/a.mp4", None, None, None, 2160, True, False, False, None
    )
    job = studio.exports.film(order)
    wait_for(lambda: studio.exports.progress > 0 or job.done())
    studio.exports.cancel()
    assert "cancelled" in str(job.exception()) and not any((tmp_path / "out").iterdir())
    assert not [each for each in psutil.Process().children() if "carry-out" in each.cmdline()]


@pytest.mark.slow
def test_a_print_is_what_the_screen_showed(studio, tmp_path):
    write_image(tmp_path / "sea.png", np.full((90, 160, 3), (0, 140, 170), np.uint8))
    studio.lay_in(studio.freeze(), "oil")
    dab(studio, BLUE, pin="wall")
    studio.stroke(1, [(130, 40, 1), (190, 40, 1)], "gouache", YELLOW, 20, pin="head")
    studio.backdrop = tmp_path / "sea.png"
    shown_since_now(studio)
    take = record(studio, 1.5)
    studio.exports.save()
    live = Moment.live(studio.pictures.item, studio.project.path)
    for moment in (live, Moment.of(Take(take), 1.2)):
        master = moment.master(threading.Event())
        page = Page(master, PageLayout((220, 170), border=10))
        page.write(tmp_path / "print.tif", lambda _: None)
        made = read_image(tmp_path / "print.tif")
        assert master.shape[1] == 1920 and made.shape[:2] == (2008, 2598)
        assert made[:118].min() == made[:, -118:].min() == 255
        assert cie76(made[118:-118, 118:-118], moment.screen) < 3
        assert distance(page.close_up((0.5, 0.5), (300, 200)), made[904:1104, 1149:1449]) < 4
