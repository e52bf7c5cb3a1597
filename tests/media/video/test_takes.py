import av
import numpy as np
import pytest
from helpers import distance, run

from wetpaint.media.devices.microphone import RATE, SoundClock
from wetpaint.media.pictures.images import write_image
from wetpaint.media.video.cadence import Cadence, steady_rate
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.takes import FramesTake, MovieTake, finish, unfinished_takes
from wetpaint.media.video.writers import video_writer

COLOUR = (200, 40, 90)
TIMES = [i / 30 for i in range(120) if not 30 <= i < 50]


def film(take):
    """Four seconds with a gap in the pictures, and a flash and a click at two seconds."""
    sound, written = np.zeros(4 * RATE, np.float32), 0
    sound[2 * RATE : 2 * RATE + 200] = 0.9
    for at in TIMES:
        take.sound(sound[None, written : (written := round((at + 1 / 30) * RATE))])
        take.picture(np.full((48, 64, 3), 255 if at == 2 else COLOUR, np.uint8), round(30 * at))


def flash_and_click(path):
    with av.open(str(path)) as file:
        flash = next(
            f.time for f in file.decode(video=0) if f.to_ndarray(format="gray").mean() > 200
        )
    with av.open(str(path)) as file:
        for frame in file.decode(audio=0):
            samples = frame.to_ndarray()[0] / (32768 if frame.format.name == "s16" else 1)
            if samples.max() > 0.3:
                return flash, frame.time + (samples > 0.3).argmax() / frame.sample_rate


@pytest.mark.parametrize("name", ["a.mp4", "a.mov"])
def test_a_take_keeps_colour_timing_and_sync(tmp_path, name):
    film(take := MovieTake(tmp_path / name, (64, 48), 1, 30, steady=False))
    take.close()
    footage = open_footage(tmp_path / name)
    assert [footage.time_of(i) for i in range(len(footage))] == pytest.approx(TIMES, abs=0.002)
    assert distance(footage.frame(5), COLOUR) < 2
    assert flash_and_click(tmp_path / name) == pytest.approx((2, 2), abs=0.005)
    assert b"moof" not in (tmp_path / name).read_bytes() and not unfinished_takes(tmp_path)


def test_a_take_torn_anywhere_plays_up_to_its_last_second(tmp_path):
    film(take := MovieTake(tmp_path / "a.mp4", (64, 48), 1, 30, steady=False))
    data = (tmp_path / "a.mp4").read_bytes()
    assert unfinished_takes(tmp_path) == [tmp_path / "a.mp4"]
    for lost in (0, 7, 150, 400):
        (tmp_path / "b.mp4").write_bytes(data[: len(data) - lost])
        finish(tmp_path / "b.mp4")
        footage = open_footage(tmp_path / "b.mp4")
        assert footage.time_of(len(list(footage.frames())) - 1) > 2.4
    take.close()


def test_a_take_is_steady_and_says_so_as_phones_and_browsers_need(tmp_path):
    take = MovieTake(tmp_path / "a.mp4", (63, 47), 0, 25)
    for place in (0, 1, 5, 6):
        take.picture(np.full((47, 63, 3), 40 * place, np.uint8), place)
    take.close()
    with video_writer(tmp_path / "b.mp4", (63, 47), 25) as write:
        for frame in open_footage(tmp_path / "a.mp4").frames():
            write(frame[:47, :63])
    for file in (tmp_path / "a.mp4", tmp_path / "b.mp4"):
        levels = [round(frame.mean() / 40) for frame in open_footage(file).frames()]
        assert levels == [0, 1, 1, 1, 1, 5, 6]
        assert file.read_bytes().index(b"moov") < file.read_bytes().index(b"mdat")
        with av.open(str(file)) as opened:
            stream = opened.streams.video[0]
            codec = stream.codec_context
            assert (codec.pix_fmt, codec.width, codec.height) == ("yuv420p", 64, 48)
            assert codec.framerate == stream.base_rate == stream.average_rate == 25
            assert (codec.color_primaries, codec.color_trc, codec.colorspace) == (1, 13, 1)


@pytest.mark.parametrize("rate", [15, 24, 29.97, 30.4])
def test_every_frame_of_a_jittery_camera_gets_a_place_close_to_its_time(rate):
    rng = np.random.default_rng(0)
    times = np.arange(3000) / rate + np.append(0, rng.uniform(-0.003, 0.003, 2999))
    cadence = Cadence(steady_rate(np.diff(times[:60]).tolist()))
    places = np.array([cadence.place(each) for each in times])
    assert cadence.rate == round(rate) and (np.diff(places) > 0).all()
    assert np.abs(places - times * cadence.rate).max() < 0.8


def test_png_frames_keep_time_by_repeating(tmp_path):
    film(take := FramesTake(tmp_path / "take", 1))
    take.close()
    footage = open_footage(tmp_path / "take")
    assert len(footage) == 120 and footage.frame(60).min() == 255
    with av.open(str(tmp_path / "take/sound.wav")) as file:
        assert file.duration == 4_000_000


@pytest.mark.parametrize("drift", [-300e-6, 300e-6])
def test_sound_keeps_to_the_clock_for_ten_minutes(drift):
    clock, rng, block = SoundClock(), np.random.default_rng(0), np.ones((1, 1024), np.float32)
    for at in np.arange(0, 600, 1024 / RATE / (1 + drift)):
        if not 100 < at < 101:
            clock.fit(block, at + rng.uniform(-0.01, 0.01))
            assert abs((clock.written - 1024) / RATE - at) < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.mp4", "a.mov"])
@pytest.mark.usefixtures("without_recognition")
def test_stylize_keeps_sound_and_timing(tmp_path, name):
    film(take := MovieTake(tmp_path / name, (64, 48), 1, 30, steady=False))
    take.close()
    write_image(tmp_path / "project/keyframes/001/frame.png", np.full((48, 64, 3), 255, np.uint8))
    write_image(
        tmp_path / "project/keyframes/001/painting.png", np.full((48, 64, 3), 240, np.uint8)
    )
    write_image(
        tmp_path / "project/keyframes/002/frame.png", np.full((48, 64, 3), COLOUR, np.uint8)
    )
    write_image(tmp_path / "project/keyframes/002/painting.png", np.zeros((48, 64, 3), np.uint8))
    result = run(
        "stylize", name, "--keys", "project", "-o", "b.mp4", "--train-steps", 2, cwd=tmp_path
    )
    assert result.returncode == 0, result.stderr
    footage = open_footage(tmp_path / "b.mp4")
    assert [footage.time_of(i) for i in range(len(footage))] == pytest.approx(TIMES, abs=0.002)
    assert flash_and_click(tmp_path / "b.mp4") == pytest.approx((2, 2), abs=0.005)
