"""Layers that are named after a pin, in the files of paint programs."""

import io
import zipfile

import imagecodecs
import numpy as np
import pytest
from helpers import distance
from PIL import Image
from psd_tools import PSDImage
from psd_tools.api.layers import PixelLayer

from wetpaint import WetpaintError
from wetpaint.media.paintings.loading import read_keyframe
from wetpaint.media.pictures.openraster import write_openraster

GROUND, HAT = (40, 90, 200, 255), (250, 30, 30, 255)


def layers():
    hat, hidden = np.zeros((2, 240, 320, 4), np.uint8)
    hat[20:60, 130:190], hidden[100:120] = HAT, HAT
    ground = np.full_like(hat, GROUND)
    return [("Paint", ground, True), ("wall", hidden, False), ("Left_Hand", hat, True)]


def write_photoshop(path, layers):
    file = PSDImage.new("RGB", (320, 240))
    for name, paint, visible in layers:
        PixelLayer.frompil(Image.fromarray(paint), file, name).visible = visible
    file.save(path)


def tiles(paint):
    """As Krita's KisTileCompressor2 writes them. The first is left uncompressed."""
    paint, stored = np.pad(paint[..., [2, 1, 0, 3]], [(0, 16), (0, 0), (0, 0)]), []
    for y, x in np.ndindex(4, 5):
        tile = paint[64 * y : 64 * y + 64, 64 * x : 64 * x + 64]
        packed = b"\1" + imagecodecs.lzf_encode(tile.transpose(2, 0, 1).tobytes())
        data = packed if stored else b"\0" + tile.tobytes()
        stored.append(b"%d,%d,LZF,%d\n" % (64 * x, 64 * y, len(data)) + data)
    return b"VERSION 2\nTILEWIDTH 64\nTILEHEIGHT 64\nPIXELSIZE 4\nDATA 20\n" + b"".join(stored)


def write_krita(path, layers, space="RGBA"):
    merged, items = Image.new("RGBA", (320, 240)), ""
    with zipfile.ZipFile(path, "w") as file:
        for number, (name, paint, visible) in enumerate(layers):
            merged.alpha_composite(Image.fromarray(paint * visible))
            file.writestr(f"Unnamed/layers/layer{number}", tiles(paint))
            items = (
                f'<layer name="{name}" filename="layer{number}" nodetype="paintlayer" x="0" y="0" '
                f'visible="{visible:d}" opacity="255" colorspacename="{space}"/>{items}'
            )
        file.writestr(
            "maindoc.xml",
            '<DOC xmlns="http://www.calligra.org/DTD/krita"><IMAGE name="Unnamed" width="320" '
            f'height="240"><layers>{items}</layers></IMAGE></DOC>',
        )
        merged.save(data := io.BytesIO(), "PNG")
        file.writestr("mergedimage.png", data.getvalue())


@pytest.mark.parametrize(
    ("name", "write"),
    [("a.ora", write_openraster), ("a.psd", write_photoshop), ("a.kra", write_krita)],
)
def test_a_named_layer_is_pinned_and_what_it_covered_is_whole(tmp_path, frame, name, write):
    write(tmp_path / name, layers())
    key = read_keyframe(1, tmp_path / name, frame)
    assert {name: pin.shown for name, pin in key.pins.items()} == {"wall": False, "left hand": True}
    assert np.array_equal(key.pins["left hand"].paint.read(), layers()[-1][1])
    assert key.opaque and distance(key.painting, GROUND[:3]) < 0.01


def test_a_pin_over_the_photo_alone_is_no_painting(tmp_path, frame):
    photo = np.dstack([frame, np.full((240, 320), 255, np.uint8)])
    write_openraster(tmp_path / "a.ora", [("Photo", photo, True), layers()[-1]])
    key = read_keyframe(1, tmp_path / "a.ora", frame)
    assert key.pinned and not key.painted


def test_layers_that_cannot_be_read_are_refused(tmp_path, frame):
    write_krita(tmp_path / "a.kra", layers(), "CMYK")
    with pytest.raises(WetpaintError, match="convert the image"):
        read_keyframe(1, tmp_path / "a.kra", frame)
