import av
import cv2
import numpy as np
import pytest
from helpers import distance, free_address, full_mask, overlap, run, wait_for
from sitters import CHEEK, OUTLINE, PAPER, SIZE, SKIN, at, drawing, pose, scene

from wetpaint import Studio, WetpaintError
from wetpaint.client.config import Recording
from wetpaint.media.paintings.backdrops import Backdrop, backdrop_named
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.pictures.images import write_image
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Style

PHOTO = scene(pose())
KEY = Keyframe(1, PHOTO, drawing(), full_mask(PHOTO), 1)
WALL, TEAL = np.s_[20:150, :50], (0, 140, 150)
POSES = [pose(6 * step) for step in range(12)]


def played(backdrop, stride=1):
    engine, style = LiveEngine(), Style({1: KEY}, backdrop=backdrop, stride=stride)
    return [engine.stylize(scene(each), style) for each in POSES]


def left_behind(picture):
    """What now shows where the sitter's head was."""
    return picture[100:130, 150:175]


@pytest.mark.parametrize("stride", [1, 2])
def test_the_matte_keeps_up_with_a_moving_sitter(stride):
    for moved, picture in zip(POSES, played(backdrop_named("transparent"), stride), strict=True):
        alpha, truth = picture.rgba[..., 3] > 127, cv2.warpAffine(OUTLINE, moved, SIZE)
        lag = np.nonzero(alpha)[1].mean() - np.nonzero(truth)[1].mean()
        assert overlap(alpha, truth) > 0.88 and abs(lag) < 4


@pytest.mark.parametrize("kind", ["video", "paper", "picture"])
def test_the_painted_sitter_is_before_the_backdrop_and_leaves_no_ghost(kind):
    teal = np.full((90, 50, 3), TEAL, np.uint8)
    picture = played(Backdrop(kind, teal if kind == "picture" else None))[-1].image
    white = np.full_like(PHOTO, (248, 245, 238))
    behind = {"video": scene(POSES[-1]), "paper": white, "picture": np.full_like(PHOTO, TEAL)}[kind]
    assert distance(picture[WALL], behind[WALL]) < 3 < distance(picture[WALL], PAPER)
    assert distance(left_behind(picture), left_behind(behind)) < 3
    assert distance(at(picture, CHEEK, POSES[-1]), SKIN) < 15


def test_a_wall_painted_around_the_sitter_is_whole_once_they_move(tmp_path):
    with Studio(tmp_path / "project", free_address()) as studio:
        number = studio.project.add_keyframe(PHOTO)
        for y in range(0, 330, 25):
            studio.stroke(number, [(0, y, 1), (400, y, 1)], "gouache", TEAL, 60, pin="wall")
        keys = studio.project.pinned_in(studio.project.style)
    engine, style = LiveEngine(), Style(keys, pinned=keys)
    first, *_, last = (engine.stylize(scene(each), style).image for each in POSES)
    assert distance(at(first, CHEEK), at(PHOTO, CHEEK)) < 2
    assert distance(left_behind(last), TEAL) < 15 and distance(last[WALL], TEAL) < 15


def test_a_picture_outlasts_its_file_and_a_transparent_take_has_alpha(tmp_path):
    write_image(tmp_path / "scene.png", PHOTO)
    write_image(teal := tmp_path / "teal.png", np.full((40, 40, 3), TEAL, np.uint8))
    with Studio(tmp_path / "project", free_address()) as studio:
        studio.backdrop = teal
        with pytest.raises(WetpaintError, match="choose room, video, paper, transparent"):
            studio.backdrop = "garden"
    teal.unlink()
    with Studio(tmp_path / "project", free_address()) as studio:
        studio.recorder.settings = Recording(format="prores", microphone="off")
        studio.choose_source(tmp_path / "scene.png")
        wait_for(lambda: (p := studio.pictures.item) and distance(p.image[WALL], TEAL) < 1)
        studio.backdrop = "transparent"
        wait_for(lambda: not studio.pictures.item.rgba[WALL][..., 3].any())
        take = studio.recorder.start()
        for _ in zip(range(10), studio.live(), strict=False):
            pass
    assert_cut_out(take)


def assert_cut_out(path):
    with av.open(path) as film:
        profile = film.streams.video[0].codec_context.profile
        rgba = next(film.decode(video=0)).to_ndarray(format="rgba")
    assert (
        profile == "4444" and not rgba[WALL][..., 3].any() and at(rgba, CHEEK)[..., 3].min() > 250
    )


def test_the_command_writes_prores_4444_with_no_masks_and_refuses_mp4(
    tmp_path, without_recognition
):
    for index in range(3):
        write_image(tmp_path / f"clip/{index}.png", scene(POSES[index]))
    write_image(tmp_path / "keys/0.png", drawing())
    words = "stylize", "clip", "--keys", "keys", "--train-steps", 1, "--backdrop", "transparent"
    refused = run(*words, "-o", "out.mp4", cwd=tmp_path)
    assert refused.returncode and ".mov" in refused.stderr and not (tmp_path / "out.mp4").exists()
    done = run(*words, "-o", "out.mov", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert_cut_out(tmp_path / "out.mov")
