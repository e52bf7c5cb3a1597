import numpy as np
import pytest
from helpers import distance
from PIL import Image

from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.key_files import read_keys
from wetpaint.media.paintings.masks import masks_for
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.frames import InMemory

CLIP = InMemory([np.full((12, 16, 3), 90, np.uint8)] * 3)
LABELS = np.zeros((3, 12, 16), np.uint8)
LABELS[0, :, :4], LABELS[0, :, 12:], LABELS[2] = 1, 2, 1
PALETTE = [0, 0, 0, 128, 0, 0, 0, 128, 0]


def indexed(labels, palette=PALETTE):
    (picture := Image.fromarray(labels)).putpalette(palette)
    return picture


KINDS = {
    "indexed": indexed,
    "indexed on white": lambda labels: indexed(labels, [255, 255, 255, *PALETTE[3:]]),
    "colours": lambda labels: indexed(labels).convert("RGB"),
    "0 and 1": lambda labels: Image.fromarray(labels.clip(0, 1)),
    "16-bit labels": lambda labels: Image.fromarray(labels.astype(np.uint16)),
    "1-bit": lambda labels: Image.fromarray(labels > 0),
    "dark cut-out": lambda labels: Image.fromarray(
        np.dstack([labels] * 3 + [255 * labels.clip(0, 1)])
    ),
}


@pytest.mark.parametrize("suffix", [".png", ".tif"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_folder_of_masks_means_one_thing(tmp_path, kind, suffix):
    for index, labels in enumerate(LABELS):
        KINDS[kind](labels).save(tmp_path / f"{index}{suffix}")
    assert np.array_equal(list(masks_for(tmp_path, CLIP, range(3))), 255 * (LABELS > 0))


def test_a_soft_mask_that_fades_out_stays_faint_and_a_dim_one_is_told_of(tmp_path, caplog):
    for index, level in enumerate((255, 100, 1)):
        write_image(tmp_path / f"{index}.png", np.full((12, 16), level, np.uint8))
    assert [mask.max() for mask in masks_for(tmp_path, CLIP, range(3))] == [255, 100, 1]
    assert next(masks_for(tmp_path / "1.png", CLIP, range(3))).max() == 100
    assert caplog.text.count("no white") == 1


@pytest.mark.parametrize(("ink", "ground"), [(0, 255), (255, 0)])
def test_lines_on_nothing_can_be_seen(tmp_path, ink, ground):
    art = [
        np.dstack([np.full((12, 16, 3), ink, np.uint8), 255 * (LABELS[n] > 0).view("u1")])
        for n in (0, 1, 0)
    ]
    pictures = [Image.fromarray(each) for each in art]
    (tmp_path / "frames").mkdir()
    pictures[0].save(tmp_path / "frames/0.png")
    pictures[0].save(tmp_path / "moving.png", save_all=True, append_images=pictures[1:])
    right = np.where(LABELS[0] > 0, ink, ground)[..., None]
    assert distance(read_image(tmp_path / "frames/0.png"), right) == 0
    for path in (tmp_path / "frames", tmp_path / "moving.png"):
        assert distance(open_footage(path).frame(0), right) == 0


def test_no_key_is_passed_over_in_silence(tmp_path, caplog):
    Image.new("RGB", (16, 12), (30, 40, 200)).save(tmp_path / "1.gif")
    for name in ("1.clip", "2.xyz", "Thumbs.db", ".DS_Store"):
        (tmp_path / name).write_bytes(b"CSFCHUNK")
    [key] = read_keys(tmp_path, CLIP)
    assert distance(key.painting, (30, 40, 200)) == 0
    assert [record.args[0].name for record in caplog.records] == ["1.clip", "2.xyz"]
    (tmp_path / "1.gif").unlink()
    with pytest.raises(WetpaintError, match=r"1\.clip is a Clip Studio file.*Export"):
        read_keys(tmp_path, CLIP)


@pytest.mark.parametrize(
    ("name", "data", "said"),
    [
        ("a.NEF", b"II*\0" + bytes(40), "raw photo"),
        ("a.png", b"FUJIFILMCCD-RAW" + bytes(40), "raw photo"),
        ("a.png", b"<html>Sign in</html>", "not a picture of a kind"),
        ("a.png", b"", "empty"),
        ("a.png", b"\x89PNG\r\n\x1a\n" + bytes(9), "damaged"),
        ("a.braw", bytes(range(200)), "not a video of a kind"),
        ("a.mp4", b"\0\0\0\x18ftypisom" + bytes(40), "damaged"),
    ],
)
def test_only_a_damaged_file_is_called_so(tmp_path, name, data, said):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(WetpaintError, match=said) as caught:
        open_footage(tmp_path / name)
    assert ("is damaged" in str(caught.value)) == (said == "damaged")
