"""Keys that are mirrored, misnumbered, or of other footage."""

import cv2
import numpy as np
import pytest
from helpers import distance
from sitters import ROOM, pose, scene

import wetpaint
from wetpaint.media.paintings.key_files import read_keys
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.paintings.placing import way_round
from wetpaint.media.pictures.images import resize, write_image
from wetpaint.media.video.frames import InMemory
from wetpaint.simulator.artist import paint
from wetpaint.simulator.scene import sample_picture

FRAMES = [scene(pose(4 * n - 30, n - 8)) for n in range(20)]


def as_pencil(photo):
    return cv2.merge([255 - cv2.Canny(cv2.blur(photo, (5, 5)), 30, 70)] * 3)


def keys_of(folder, **pictures):
    for name, picture in pictures.items():
        write_image(folder / f"{name}.png", np.ascontiguousarray(picture))
    return read_keys(folder, InMemory(FRAMES))


@pytest.mark.parametrize("medium", [paint, as_pencil])
@pytest.mark.parametrize(
    ("named", "flip", "said"),
    [(7, None, ""), (7, 1, "was mirrored"), (7, -1, "was upside down"),
     (8, None, "fits frame 7 better than 8"), (2, 1, "fits frame 7 better than 2")],
)  # fmt: skip
def test_a_key_goes_to_its_own_frame_the_right_way(tmp_path, caplog, medium, named, flip, said):
    painting = medium(FRAMES[7])
    [key] = keys_of(
        tmp_path, **{f"k{named}": painting if flip is None else cv2.flip(painting, flip)}
    )
    assert key.number == 7 and np.array_equal(key.frame, FRAMES[7])
    assert np.array_equal(key.painting, painting)
    assert said in caplog.text and bool(caplog.text) == bool(said)


def test_one_of_something_else_is_named(tmp_path, caplog):
    [key] = keys_of(
        tmp_path, k3=paint(resize(sample_picture()[::-1, :300].swapaxes(0, 1).copy(), (400, 300)))
    )
    assert key.number == 3 and "k3.png does not fit any frame" in caplog.text


def test_two_keys_never_end_on_one_frame(tmp_path):
    keys = keys_of(tmp_path, k7=paint(FRAMES[7]), k9=paint(FRAMES[7]))
    assert [key.number for key in keys] == [7, 9]


def test_doodles_stay_where_they_were_put(tmp_path, caplog):
    doodles = cv2.circle(np.zeros((*ROOM.shape[:2], 4), "u1"), (60, 60), 50, (250, 220, 0, 255), -1)
    [key] = keys_of(tmp_path, k4=doodles)
    assert key.number == 4 and key.mask[60, 60] and not caplog.text


@pytest.mark.slow
def test_a_script_and_the_studio_turn_one_back_too(tmp_path):
    painting = paint(FRAMES[2])
    mirrored = cv2.flip(painting, 1)
    assert (
        distance(list(wetpaint.stylize(FRAMES[:5], {0: mirrored}, train_steps=1))[2], painting) < 1
    )
    write_image(tmp_path / "selfie.png", mirrored)
    with wetpaint.Studio(tmp_path / "project", engine="face") as studio:
        studio.load_painting(studio.project.add_keyframe(FRAMES[2]), tmp_path / "selfie.png")
        assert np.array_equal(studio.project.keyframes[1].painting, painting)
        assert any("selfie.png was mirrored" in each for each in studio.project.notices)


def test_tiny_keys_are_not_turned_by_chance(keyframe):
    for left in range(0, 200, 2):
        box = slice(60, 105), slice(left, left + 67)
        key = Keyframe(0, keyframe.frame[box], keyframe.painting[box], keyframe.mask[box])
        assert way_round(key).flip is None
