import itertools

import numpy as np
import OpenEXR
import pytest
import tifffile
from helpers import distance
from PIL import ImageCms

from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import checked_size, read_with_alpha

SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
PICTURE = np.zeros((32, 48, 3))
PICTURE[:, :24], PICTURE[:, 24:] = (200, 40, 30), (30, 40, 200)
HALF = np.full((32, 48, 1), 0.5)
LIGHT = (((PICTURE / 255 + 0.055) / 1.055) ** 2.4).astype("f4")


def typed(shares, kind):
    return (
        shares.astype(kind) if kind[0] == "f" else np.rint(shares * np.iinfo(kind).max).astype(kind)
    )


@pytest.mark.parametrize("kind", ["u1", "u2", "u4", "i2", "f2", "f4", "f8"])
@pytest.mark.parametrize("extras", [(), (0,), (1,), (2,), (0, 1), (2, 0)])
def test_every_depth_layout_and_extra_channel(tmp_path, kind, extras):
    colours = PICTURE / 255 * (0.5 if 1 in extras else 1)
    samples = typed(np.dstack([colours, *(HALF * bool(extra) for extra in extras)]), kind)
    layouts = {"compression": "lzw"}, {"tile": (16, 16), "byteorder": ">"}, {"bigtiff": True}
    for planar, profile, layout in itertools.product((0, 1), (None, SRGB), layouts):
        tifffile.imwrite(
            tmp_path / "a.tif",
            np.moveaxis(samples, 2, 0) if planar else samples,
            photometric="rgb",
            planarconfig=1 + planar,
            extrasamples=extras,
            iccprofile=profile,
            **layout,
        )
        image, alpha = read_with_alpha(tmp_path / "a.tif")
        assert distance(image, PICTURE) < 1.5 and distance(alpha, 128 if any(extras) else 255) <= 1


@pytest.mark.parametrize(
    ("samples", "options", "right"),
    [
        (np.full((4, 6), 65535 - 257 * 60, "u2"), {"photometric": "miniswhite"}, (60, 60, 60)),
        (np.full((4, 8), 2048, "u2"), {"bitspersample": 12}, (128, 128, 128)),
        (np.ones((4, 8), bool), {"photometric": "minisblack"}, (255, 255, 255)),
        (
            np.ones((4, 6), "u1"),
            {"colormap": np.outer((200, 40, 30), np.arange(256) == 1).astype("u2") * 257},
            (200, 40, 30),
        ),
        (
            np.tile(np.array([0, 65535, 65535, 0], "u2"), (4, 6, 1)),
            {"photometric": "separated"},
            (255, 0, 0),
        ),
        (
            np.tile(np.array([114, 61, 48], "u1"), (4, 6, 1)),
            {"photometric": "cielab"},
            (200, 40, 30),
        ),
        (
            np.tile(np.array([128, 0, 0], "u1"), (4, 6, 1)),
            {"photometric": "cielab"},
            (119, 119, 119),
        ),
        (np.full((16, 16, 3), (200, 40, 30), "u1"), {"compression": "jpeg"}, (200, 40, 30)),
    ],
)
def test_every_colour_mode(tmp_path, samples, options, right):
    tifffile.imwrite(tmp_path / "a.tif", samples, **options)
    assert distance(read_with_alpha(tmp_path / "a.tif")[0], right) < 4


def test_a_thumbnail_is_never_taken_for_the_picture(tmp_path):
    with tifffile.TiffWriter(tmp_path / "scan.tif") as file:
        file.write(np.zeros((8, 12, 3), "u1"), subfiletype=1)
        file.write(PICTURE.astype("u1"), extratags=[(274, "H", 1, 6)])
    assert checked_size(tmp_path / "scan.tif") == (32, 48)
    with tifffile.TiffWriter(tmp_path / "renamed.tif") as file:
        file.write(PICTURE.astype("u1"), subfiletype=1, subifds=1)
        file.write(np.zeros((64, 96), "u2"), photometric="cfa")
    with pytest.raises(WetpaintError, match=r"raw photo.*JPEG"):
        read_with_alpha(tmp_path / "renamed.tif")


def planes(layer, light=LIGHT):
    return {f"{layer}{name}": light[..., n].copy() for n, name in enumerate("RGB")}


def test_the_finished_layer_of_an_exr_is_read(tmp_path):
    path, noise = tmp_path / "é.exr", planes("ViewLayer.AO.", 1 - LIGHT)
    combined = planes("ViewLayer.Combined.", LIGHT / 2) | {
        "ViewLayer.Combined.A": HALF[..., 0].astype("f2")
    }
    parts = [OpenEXR.Part({}, each, name) for name, each in (("ao", noise), ("main", combined))]
    for file in (OpenEXR.File({}, noise | combined), OpenEXR.File(parts)):
        file.write(str(path))
        image, alpha = read_with_alpha(path)
        assert distance(image, PICTURE) < 1 and distance(alpha, 128) <= 1
    OpenEXR.File({}, noise | planes("Diffuse.")).write(str(path))
    with pytest.raises(WetpaintError, match=r"layers.*Diffuse"):
        read_with_alpha(path)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(WetpaintError, match="damaged"):
        read_with_alpha(path)


def test_an_exr_has_its_window_and_its_primaries(tmp_path):
    def box(*corners):
        return tuple(np.array(each, "i4") for each in corners)

    to_aces = np.array(
        [[0.6131, 0.3395, 0.0474], [0.0702, 0.9164, 0.0134], [0.0206, 0.1096, 0.8698]], "f4"
    )
    header = {
        "dataWindow": box((10, 5), (57, 36)),
        "displayWindow": box((0, 0), (63, 39)),
        "chromaticities": (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767),
    }
    OpenEXR.File(header, planes("", LIGHT @ to_aces.T)).write(str(tmp_path / "a.exr"))
    image, alpha = read_with_alpha(tmp_path / "a.exr")
    assert alpha.shape == (40, 64) and np.count_nonzero(alpha) == 32 * 48
    assert distance(image[5:37, 10:58], PICTURE) < 1
