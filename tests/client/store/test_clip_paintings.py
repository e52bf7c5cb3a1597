import os

import numpy as np
import pytest
from helpers import distance, run

from wetpaint.client.store.clip_paintings import find_inputs
from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.writers import Output


def flat(level):
    return np.full((30, 41, 3), level, np.uint8)


def fill(folder, names, start=0):
    for index, name in enumerate(names):
        write_image(folder / name, flat(start + 20 * index))


@pytest.mark.parametrize(
    ("names", "key"),
    [
        (["8.png", "9.png", "10.png"], "09.png"),
        (["f0.png", "f5.JPG", "f700.tif"], "painted 5.png"),
        (["take2_001_v3.png", "take2_002_v3.png", "take2_003_v3.png"], "take2_002_v3.png"),
        (["cam4 2024 1.png", "cam4 2024 2.png", "cam4 2024 3.png"], "2.webp"),
        (["a.png", "b.png", "c.png"], "b.png"),
    ],
)
def test_any_numbering_in_any_script_among_litter(tmp_path, names, key):
    fill(home := tmp_path / "мой клип 日本", names)
    fill(tmp_path / "keys", [key], 200)
    for folder in (home, tmp_path / "keys"):
        for litter in (".DS_Store", f"._{names[0]}", "Thumbs.db", "desktop.ini"):
            (folder / litter).write_bytes(b"\0\5")
    given = find_inputs(home, tmp_path / "keys")
    assert [frame[0, 0, 0] for frame in given.footage.frames()] == [0, 20, 40]
    assert list(given.keys) == [1]


def test_ebsynths_layout(tmp_path):
    fill(tmp_path / "Video", ["001.png", "002.png"])
    fill(tmp_path / "keys", ["002.png"], 200)
    fill(tmp_path / "mask", ["001.png", "002.png"], 230)
    given = find_inputs(tmp_path, None)
    assert (len(given.footage), list(given.keys), given.masks) == (2, [1], tmp_path / "mask")
    for name in ("Video/", "keys/", "mask/", "keys/002.png"):
        with pytest.raises(WetpaintError, match="would overwrite"):
            Output(f"{tmp_path}/{name}", 1, given.paths)
    assert Output(f"{tmp_path}/out/", 2, given.paths).is_folder


@pytest.mark.parametrize("number", ["002", "777"])
def test_the_few_shot_layout(tmp_path, number):
    fill(tmp_path / "a_gen/input_filtered", ["001.png", "002.png", "003.png"])
    fill(tmp_path / "a_train/input_filtered", [f"{number}.png"], 20)
    fill(tmp_path / "a_train/output", [f"{number}.png"], 200)
    (mask := flat(0))[:10] = 255
    write_image(tmp_path / f"a_train/mask/{number}.png", mask)
    for footage, keys in [
        ("", None),
        ("a_gen", None),
        ("a_gen/input_filtered", tmp_path / "a_train"),
    ]:
        given = find_inputs(tmp_path / footage, keys)
        assert len(given.footage) == 3 and np.array_equal(given.keys[1].mask, mask[..., 0])


def test_bad_frames_and_outputs_are_named_at_once(tmp_path):
    fill(tmp_path, ["1.png", "2.png", "02.jpg"])
    with pytest.raises(WetpaintError, match=r"02\.jpg and 2\.png are both frame 2"):
        open_footage(tmp_path)
    (tmp_path / "02.jpg").rename(tmp_path / "preview.jpg")
    assert len(open_footage(tmp_path)) == 2
    write_image(tmp_path / "3.png", flat(0)[1:])
    with pytest.raises(WetpaintError, match=r"3\.png differs in size"):
        open_footage(tmp_path)
    os.link(tmp_path / "1.png", tmp_path / "twin.png")
    for name, cause in [
        ("twin.png", "overwrite"),
        ("1.png/a.png", "may write"),
        ("a" * 300 + ".png", "too long"),
    ]:
        with pytest.raises(WetpaintError, match=cause):
            Output(f"{tmp_path}/{name}", 1, [tmp_path / "1.png"])


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["live", "patch"])
def test_two_hundred_keyframes_of_an_odd_size(tmp_path, keyframe, engine):
    for index in range(203):
        box = slice(60, 105), slice(index, index + 67)
        write_image(tmp_path / f"video/{index}.png", keyframe.frame[box])
        if index < 200:
            write_image(tmp_path / f"keys/{index}.png", keyframe.painting[box])
    result = run(
        "stylize", tmp_path, "-o", tmp_path / "a.mkv", "--engine", engine, "--train-steps", 5
    )
    assert result.returncode == 0, result.stderr
    made = open_footage(tmp_path / "a.mkv")
    assert len(made) == 203 and distance(made.frame(150), keyframe.painting[60:105, 150:217]) < 8
