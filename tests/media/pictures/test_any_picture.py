"""Whatever way a picture was saved, it reads like the clean file."""

import struct
import subprocess
import sys
import zlib

import cv2
import numpy as np
import pillow_heif
import pytest
import tifffile
from helpers import WETPAINT, distance
from PIL import Image

from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.loading import read_keyframe
from wetpaint.media.pictures.images import read_image, read_with_alpha, write_image
from wetpaint.media.video.footage import open_footage

SRGB = [[0.4361, 0.3851, 0.1431], [0.2225, 0.7169, 0.0606], [0.0139, 0.0971, 0.7141]]
P3 = [[0.5151, 0.2920, 0.1571], [0.2412, 0.6922, 0.0666], [-0.0011, 0.0419, 0.7841]]
ADOBE = [[0.6097, 0.2053, 0.1492], [0.3111, 0.6257, 0.0632], [0.0195, 0.0609, 0.7446]]


def profile(primaries):
    """A matrix ICC profile with a gamma of 2.2."""

    def xyz(values):
        return b"XYZ \0\0\0\0" + struct.pack(">3i", *(round(v * 65536) for v in values))

    white = xyz([0.9642, 1, 0.8249])
    tags = {b"wtpt": white}
    for name, column in zip((b"r", b"g", b"b"), np.transpose(primaries), strict=True):
        tags |= {
            name + b"XYZ": xyz(column),
            name + b"TRC": b"curv" + struct.pack(">IIHH", 0, 1, 563, 0),
        }
    table, data = struct.pack(">I", len(tags)), b""
    for name, content in tags.items():
        table += name + struct.pack(">II", 132 + 12 * len(tags) + len(data), len(content))
        data += content
    head = struct.pack(">III", 128 + len(table + data), 0, 0x2100000) + b"mntrRGB XYZ "
    return (head + bytes(12) + b"acsp" + bytes(28) + white[8:]).ljust(128, b"\0") + table + data


def in_space(image, primaries, gamma=True):
    level = image / 255
    light = np.where(level < 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)
    light = (light @ (np.linalg.inv(primaries) @ SRGB).T).clip(0, 1)
    curve = np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return Image.fromarray(np.rint(255 * (light ** (1 / 2.2) if gamma else curve)).astype(np.uint8))


def turned(image, path):
    (exif := Image.Exif())[0x0112] = 8
    Image.fromarray(np.rot90(image, -1)).save(
        path, exif=exif, **{"quality": 98} if "jpg" in path.name else {}
    )


def heic(picture, path, **tags):
    pillow_heif.from_pillow(picture).save(path, quality=-1, chroma=444, **tags)


WAYS = {
    "really a jpeg.png": lambda i, p: Image.fromarray(i).save(p, "JPEG", quality=98, subsampling=0),
    "upper.PNG": lambda i, p: Image.fromarray(i).save(p),
    "turned.jpg": turned,
    "turned.png": turned,
    "turned.tif": turned,
    "phone.HEIC": lambda i, p: heic(Image.fromarray(i), p),
    "p3.heic": lambda i, p: heic(
        in_space(i, P3, False), p, color_primaries=12, transfer_characteristics=13
    ),
    "a.webp": lambda i, p: Image.fromarray(i).save(p, lossless=True),
    "deep.png": lambda i, p: cv2.imwrite(str(p), i[..., ::-1] * np.uint16(257)),
    "deep.tiff": lambda i, p: tifffile.imwrite(p, i * np.uint16(257)),
    "cmyk.tif": lambda i, p: Image.fromarray(i).convert("CMYK").save(p),
    "cmyk.jpg": lambda i, p: Image.fromarray(i).convert("CMYK").save(p, quality=98),
    "palette.png": lambda i, p: Image.fromarray(i).quantize().save(p),
    "p3.png": lambda i, p: in_space(i, P3).save(p, icc_profile=profile(P3)),
    "adobe.tif": lambda i, p: in_space(i, ADOBE).save(p, icc_profile=profile(ADOBE)),
    "grey.png": lambda i, p: Image.fromarray(i[..., 1]).save(p),
    "grey deep.png": lambda i, p: cv2.imwrite(str(p), i[..., 1] * np.uint16(257)),
    "grey float.tif": lambda i, p: tifffile.imwrite(p, i[..., 1] / np.float32(255)),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", WAYS)
def test_a_picture_reads_like_the_clean_one(tmp_path, keyframe, name):
    WAYS[name](clean := keyframe.painting, path := tmp_path / name)
    clean = clean[..., 1:2] if "grey" in name else clean
    assert distance(read_image(path), clean) < (
        4.5 if name in ("palette.png", "turned.jpg") else 1.5
    )
    assert open_footage(path).size == (320, 240)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(WetpaintError, match=f"{name}.*cut short"):
        open_footage(path)


def test_a_large_palette_picture_keeps_its_transparency(tmp_path):
    picture = Image.fromarray(indices := np.indices((2100, 2000), np.uint8).sum(0, np.uint8) % 2)
    picture.putpalette([9, 9, 9, 200, 30, 30])
    picture.save(tmp_path / "a.png", transparency=0)
    image, alpha = read_with_alpha(tmp_path / "a.png")
    assert np.array_equal(alpha, 255 * indices) and (image[alpha > 0] == (200, 30, 30)).all()


@pytest.mark.parametrize(
    "change",
    [
        lambda p: p[:-3, :-5],
        lambda p: p[2:-2, 3:-3],
        lambda p: np.pad(p, [(4, 0), (0, 6), (0, 0)], constant_values=255),
        lambda p: cv2.resize(p, (325, 237), interpolation=cv2.INTER_CUBIC),
        lambda p: cv2.resize(p, (1001, 750), interpolation=cv2.INTER_CUBIC),
    ],
)
def test_a_painting_of_another_size_lands_on_its_frame(tmp_path, keyframe, change):
    write_image(tmp_path / "a.png", np.ascontiguousarray(change(keyframe.painting)))
    read = read_keyframe(0, tmp_path / "a.png", keyframe.frame)
    painting, mask = read.painting, read.mask
    assert mask.all() and distance(painting, keyframe.painting) < 2


def png_header(side):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    parts = (
        b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0),
        b"IDAT" + bytes(9),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, parts))


def avi_header(path, side, frames):
    writer = cv2.VideoWriter(str(path), 0, 30, (16, 16))
    writer.write(np.zeros((16, 16, 3), np.uint8))
    writer.release()
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.index(b"strh") + 40, frames)
    struct.pack_into("<II", data, data.index(b"strf") + 12, side, side)
    path.write_bytes(data)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="uses an rlimit")
@pytest.mark.parametrize(
    ("line", "write", "limit"),
    [
        ("stencil a.png -o a.pdf", lambda p: p.write_bytes(png_header(21_000)), "400 megapixels"),
        ("stencil a.png -o a.pdf", lambda p: p.write_bytes(png_header(900_000)), "400 megapixels"),
        ("stylize a.png -o b.png", lambda p: p.write_bytes(png_header(15_000)), "64 megapixels"),
        ("stylize a.avi -o b.mp4", lambda p: avi_header(p, 15_000, 1), "64 megapixels"),
        ("stylize a.avi -o b.mp4", lambda p: avi_header(p, 16, 10**8), "1,000,000 frames"),
        (
            "model stencil a.obj -o a.png",
            lambda p: p.write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\n" + "f 1 2 3\n" * 5_100_000),
            "5,000,000 triangles",
        ),
    ],
)
def test_input_past_a_limit_is_refused_under_a_memory_cap(tmp_path, line, write, limit):
    write(tmp_path / (name := next(word for word in line.split() if "." in word)))
    capped = ["bash", "-c", 'ulimit -d 500000; exec "$@"', "-", *WETPAINT, *line.split()]
    result = subprocess.run(capped, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1 and name in result.stderr and limit in result.stderr
