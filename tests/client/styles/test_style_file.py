import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from helpers import distance
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from wetpaint import WetpaintError
from wetpaint.client.styles import style_file
from wetpaint.client.styles.library import in_library, library
from wetpaint.client.styles.style_file import read_style, write_style


@pytest.fixture(scope="module")
def saved(tmp_path_factory, keyframe, weights):
    path = tmp_path_factory.mktemp("style") / "oil.wetstyle"
    write_style(path, {1: keyframe}, weights, pins=False)
    return path


def with_part(saved, to, name, data):
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(to, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, data if part == name else old.read(part))
    return to


def test_a_style_comes_back_as_it_was_saved(saved, keyframe, weights):
    style = read_style(saved)
    key = style.keyframes()[1]
    assert style.weights == weights and np.array_equal(key.frame, keyframe.frame)
    assert distance(key.composite(), keyframe.painting) == 0


@settings(max_examples=25)
@given(st.floats(0, 0.999), st.booleans())
def test_damage_anywhere_is_told_or_does_no_harm(saved, keyframe, weights, place, cut):
    data = bytearray(saved.read_bytes())
    at = int(place * len(data))
    data[at] ^= 0x55
    (damaged := saved.with_name("damaged.wetstyle")).write_bytes(data[:at] if cut else data)
    try:
        style = read_style(damaged)
    except WetpaintError as error:
        assert "damaged.wetstyle is damaged" in str(error)
    else:
        assert style.weights == weights
        assert distance(style.keyframes()[1].composite(), keyframe.painting) == 0


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("style.json", json.dumps({"format": 2}), "newer Wetpaint"),
        ("style.json", json.dumps({"format": 1, "keyframes": []}), "damaged"),
        ("weights.safetensors", b"cos\nsystem\n(S'true'\ntR.", "damaged"),
        ("1/painting.png", b"<svg/>", "damaged"),
    ],
)
def test_a_wrong_part_is_refused(saved, tmp_path, name, data, words):
    with pytest.raises(WetpaintError, match=words):
        read_style(with_part(saved, tmp_path / "a.wetstyle", name, data))


def test_a_small_file_that_unpacks_to_too_much_is_refused(saved, tmp_path, monkeypatch):
    monkeypatch.setattr(style_file, "MOST_MB", 3)
    monkeypatch.setattr(style_file, "MOST_MEGAPIXELS", 3)
    Image.new("1", (2400, 1800)).save(wide := io.BytesIO(), "PNG")
    for data, limit in (bytes(4 * 10**6), "3 MB"), (wide.getvalue(), "3 megapixels"):
        with pytest.raises(WetpaintError, match=limit):
            read_style(with_part(saved, tmp_path / "a.wetstyle", "1/painting.png", data))


def test_too_many_keyframes_leave_the_earlier_file(saved, keyframe):
    before = saved.read_bytes()
    with pytest.raises(WetpaintError, match="32 keyframes"):
        write_style(saved, {n: replace(keyframe, number=n) for n in range(33)}, None, False)
    assert saved.read_bytes() == before


@pytest.mark.parametrize("name", ["../up", "a/b", "C:\\x", ".hidden", "why?"])
def test_any_name_stays_in_the_library(name):
    assert in_library(name).parent == library() and not in_library(name).name.startswith(".")
