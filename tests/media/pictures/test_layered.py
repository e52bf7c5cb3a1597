import io
import struct
import zipfile

import av
import cv2
import numpy as np
import pytest
from helpers import distance
from PIL import Image
from psd_tools import PSDImage
from psd_tools.api.layers import PixelLayer
from psd_tools.constants import Resource
from psd_tools.psd.image_resources import ImageResource, VersionInfo

from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import read_image, read_with_alpha
from wetpaint.media.video.footage import open_footage

RED = (200, 40, 30)
LINEAR = b"curv" + struct.pack(">II", 0, 0)


def psd(path, mode, levels, depth=8, profile=b""):
    """A flat document with one level in each channel. The first spare channel is transparency."""
    head = b"8BPS" + struct.pack(">H6xHIIHH", 1, len(levels), 6, 8, depth, mode)
    resource = b"8BIM" + struct.pack(">HHI", 1039, 0, len(profile)) + profile if profile else b""
    resource += (
        b"8BIM" + struct.pack(">HHI2I", 1053, 0, 8, 0, 5) if len(levels) > 4 + (mode == 4) else b""
    )
    planes = np.repeat(np.array(levels, {8: "u1", 16: ">u2", 32: ">f4"}[depth]), 48).tobytes()
    path.write_bytes(head + struct.pack(">II", 0, len(resource)) + resource + bytes(6) + planes)
    return path


def linear_profile():
    columns = (0.4361, 0.2225, 0.0139), (0.3851, 0.7169, 0.0971), (0.1431, 0.0606, 0.7141)
    tags = {}
    for name, column in zip((b"r", b"g", b"b"), columns, strict=True):
        xyz = b"XYZ \0\0\0\0" + struct.pack(">3i", *(round(v * 65536) for v in column))
        tags |= {name + b"XYZ": xyz, name + b"TRC": LINEAR}
    table, data = struct.pack(">I", 6), b""
    for name, content in tags.items():
        table, data = (
            table + name + struct.pack(">II", 204 + len(data), len(content)),
            data + content,
        )
    size = struct.pack(">I", 128 + len(table + data))
    header = size + bytes(4) + b"\2\x10\0\0mntrRGB XYZ " + bytes(12) + b"acsp"
    return header.ljust(128, b"\0") + table + data


def light(levels):
    return np.where(levels < 10.3, levels / 255 / 12.92, ((levels / 255 + 0.055) / 1.055) ** 2.4)


@pytest.mark.parametrize(
    ("mode", "levels", "depth", "colour", "alpha"),
    [
        (3, [*RED, 255, 7], 8, RED, 255),
        (3, [127, 127, 127, 128], 8, (0, 0, 0), 128),
        (1, [127, 128], 8, (0, 0, 0), 128),
        (3, [257 * level for level in RED], 16, RED, 255),
        (3, light(np.array(RED)), 32, RED, 255),
        (4, [*RED, 255, 255, 9], 8, RED, 255),
        (4, [127, 127, 127, 255, 128], 8, (0, 0, 0), 128),
        (9, [116, 189, 176, 255], 8, RED, 255),
    ],
)
def test_every_kind_of_psd(tmp_path, mode, levels, depth, colour, alpha):
    image, mask = read_with_alpha(psd(tmp_path / "a.psd", mode, levels, depth))
    assert distance(image, colour) < 4 and (mask == alpha).all()


def test_a_psd_with_no_flattened_copy_is_read_from_its_layers(tmp_path):
    file = PSDImage.new("RGB", (8, 6), 255)
    file.append(PixelLayer.frompil(Image.new("RGB", (4, 6), RED), file))
    version = VersionInfo(has_composite=False)
    file.image_resources[Resource.VERSION_INFO] = ImageResource(key=1057, data=version)
    file._record.image_data.set_data([bytes([255]) * 48] * 3, file._record.header)
    with (tmp_path / "a.psd").open("wb") as saved:
        file._record.write(saved)
    image, alpha = read_with_alpha(tmp_path / "a.psd")
    assert (image[:, :4] == RED).all() and alpha[:, :4].all() and not alpha[:, 4:].any()


def test_openraster_with_no_merged_image(tmp_path):
    stack = """<image w="8" h="6"><stack><layer src="grey" visibility="hidden"/>
        <layer src="grey" x="4" composite-op="svg:multiply"/><layer src="red"/></stack></image>"""
    with zipfile.ZipFile(tmp_path / "a.ora", "w") as archive:
        archive.writestr("stack.xml", stack)
        for name, colour in (("grey", (128, 128, 128)), ("red", RED)):
            Image.new("RGB", (8, 6), colour).save(data := io.BytesIO(), "PNG")
            archive.writestr(name, data.getvalue())
    assert read_image(tmp_path / "a.ora")[0, [0, 7]].tolist() == [[*RED], [100, 20, 15]]


def test_gimp_and_procreate_files_are_named(tmp_path):
    (tmp_path / "a.xcf").write_bytes(b"gimp xcf v011\0")
    with zipfile.ZipFile(tmp_path / "a.procreate", "w") as archive:
        archive.writestr("Document.archive", "")
    for name, words in (("a.xcf", "GIMP.*Export As"), ("a.procreate", "Procreate.*Share")):
        with pytest.raises(WetpaintError, match=words):
            open_footage(tmp_path / name)


def test_linear_light_keeps_its_dark_steps(tmp_path):
    ramp = np.tile(np.arange(48.0)[:, None], (4, 1, 3))
    deep = (65535 * light(ramp)).round().astype(np.uint16)
    plain = cv2.imencode(".png", deep)[1].tobytes()
    Image.new("L", (1, 1)).save(tagged := io.BytesIO(), "PNG", icc_profile=linear_profile())
    chunk = tagged.getvalue()[33 : tagged.getvalue().index(b"IDAT") - 4]
    (tmp_path / "a.png").write_bytes(plain[:33] + chunk + plain[33:])
    assert np.abs(read_image(tmp_path / "a.png") - ramp).max() <= 1
    psd(tmp_path / "a.psd", 3, deep[0, 5], 16, linear_profile())
    assert (read_image(tmp_path / "a.psd") == 5).all()


@pytest.mark.parametrize(
    ("suffix", "codec", "layout"),
    [("tga", "targa", "bgr24"), ("dpx", "dpx", "gbrp10le"), ("exr", "exr", "gbrpf32le")],
)
def test_render_sequences(tmp_path, frame, suffix, codec, layout):
    encoder = av.CodecContext.create(codec, "w")
    encoder.width, encoder.height, encoder.pix_fmt = 320, 240, layout
    given = (light(frame).astype(np.float32), layout) if codec == "exr" else (frame, "rgb24")
    [packet] = encoder.encode(av.VideoFrame.from_ndarray(*given).reformat(format=layout))
    for number in (1, 2):
        (tmp_path / f"shot.{number:04}.{suffix}").write_bytes(bytes(packet))
    footage = open_footage(tmp_path)
    assert footage.numbers == [1, 2] and distance(footage.frame(1), frame) < 1


def test_a_lossless_pdf_is_footage(tmp_path, frame):
    Image.fromarray(frame).quantize().save(tmp_path / "a.pdf")
    assert distance(cv2.resize(open_footage(tmp_path / "a.pdf").frame(0), (320, 240)), frame) < 6
