import os

import numpy as np
import pytest
from helpers import distance
from PIL import Image

from wetpaint.media.errors import WetpaintError
from wetpaint.media.files import replacing
from wetpaint.media.paintings.key_files import read_keys
from wetpaint.media.paintings.loading import read_keyframe
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.writers import Output


def write_clip(name, size, count=40):
    frames = [np.full((*size[::-1], 3), (6 * i, 200 - 4 * i, 90), np.uint8) for i in range(count)]
    with Output(name, count).open(size, 25) as write:
        for image in frames:
            write(image)
    return frames


@pytest.mark.parametrize(
    "name", ["a.mp4", "a b.mkv" if os.name == "nt" else "a: b.mkv", "a.avi", "frames/"]
)
@pytest.mark.parametrize("size", [(64, 48), (67, 45)])
def test_clips_keep_size_count_and_colour_and_can_be_sought(tmp_path, name, size):
    frames = write_clip(f"{tmp_path}/{name}", size)
    footage = open_footage(tmp_path / name)
    if name == "a.mp4":  # Phones play only even sizes.
        size = size[0] + size[0] % 2, size[1] + size[1] % 2
    assert (footage.size, len(footage), len(list(footage.frames()))) == (size, 40, 40)
    for index in (31, 0, 39, 7):
        assert (
            distance(footage.frame(index)[: len(frames[0]), : frames[0].shape[1]], frames[index])
            < 2
        )


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(WetpaintError, match="No space"), replacing(tmp_path / "a") as scratch:
        scratch.write_text("ne")
        raise OSError(28, "No space left on device")
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


def test_a_photo_is_turned_upright(tmp_path, frame):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(frame)).save(tmp_path / "a.png", exif=exif)
    assert np.array_equal(read_image(tmp_path / "a.png"), frame)


def test_alpha_says_what_is_painted_at_any_resolution(tmp_path, frame):
    painting, alpha = np.full((480, 640, 3), 200, np.uint8), np.zeros((480, 640), np.uint8)
    alpha[:, :320] = 255
    write_image(tmp_path / "a.png", painting, alpha)
    read = read_keyframe(0, tmp_path / "a.png", frame)
    painting, mask = read.painting, read.mask
    assert mask[:, :160].all() and not mask[:, 160:].any()
    assert (painting[:, :160] == 200).all()


def test_keys_go_by_the_last_number_in_their_names(tmp_path, frame):
    for number in (9, 10, 11):
        write_image(tmp_path / "clip" / f"take2_{number}.png", frame // number)
    write_image(tmp_path / "keys" / "v3 0010.png", frame)
    [key] = read_keys(tmp_path / "keys", open_footage(tmp_path / "clip"))
    assert np.array_equal(key.frame, frame // 10)


@pytest.mark.parametrize(
    ("names", "shape", "words"),
    [
        (["77.png"], (48, 64), "frame 77"),
        (["key.png"], (48, 64), "no number"),
        (["1.png", "001.jpg"], (48, 64), "one frame"),
        (["1.png"], (64, 64), "crop"),
    ],
)
def test_bad_keys_are_named(tmp_path, names, shape, words):
    write_clip(f"{tmp_path}/a.mp4", (64, 48), 3)
    for name in names:
        write_image(tmp_path / "keys" / name, np.zeros((*shape, 3), np.uint8))
    with pytest.raises(WetpaintError, match=words) as caught:
        read_keys(tmp_path / "keys", open_footage(tmp_path / "a.mp4"))
    assert names[0] in str(caught.value)
