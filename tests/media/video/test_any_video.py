"""Whatever way a clip was encoded, it reads like the clean frames."""

from fractions import Fraction

import av
import cv2
import numpy as np
import pytest
from helpers import distance

from wetpaint.media.errors import WetpaintError
from wetpaint.media.video.footage import open_footage

LUMA = {1: (0.2126, 0.0722), 6: (0.299, 0.114), 9: (0.2627, 0.0593)}
TO_2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.088, 0.8956]])


def signal(image, curve):
    if curve == 1:
        return image / 255
    nits = 203 * (image / 255) ** 2.4 @ TO_2020.T
    if curve == 16:
        root = (nits / 10_000) ** 0.1593017578125
        return ((0.8359375 + 18.8515625 * root) / (1 + 18.6875 * root)) ** 78.84375
    scene = nits / 1000 * (nits @ [0.2627, 0.678, 0.0593] / 1000 + 1e-9)[..., None] ** (-1 / 6)
    upper = 0.17883277 * np.log((12 * scene - 0.28466892).clip(1e-6)) + 0.55991073
    return np.where(scene <= 1 / 12, np.sqrt(3 * scene), upper)


def encode(
    path, image, matrix=1, full=False, curve=1, bits=8, turn=0, shape=1, times=range(6), **how
):
    """The planes are computed here from the standards, and not by the library that reads them."""
    rgb = signal(cv2.resize(np.rot90(image, -turn), None, fx=1 / shape, fy=1), curve)
    red, blue = LUMA[matrix]
    luma = rgb @ [red, 1 - red - blue, blue]
    chroma = [(rgb[..., 2] - luma) / (2 - 2 * blue), (rgb[..., 0] - luma) / (2 - 2 * red)]
    planes = [255 * luma if full else 16 + 219 * luma] + [
        128 + (255 if full else 224) * c for c in chroma
    ]
    planes = np.rint(np.array(planes) * 2 ** (bits - 8)).astype("u1" if bits == 8 else "<u2")
    layout, codec = ("yuv444p", "libx264") if bits == 8 else ("yuv444p10le", "libx265")
    with av.open(str(path), "w", options=how) as container:
        stream = container.add_stream(codec, 30, {"crf": "4", "x265-params": "log-level=none"})
        stream.height, stream.width = luma.shape
        stream.pix_fmt, context = layout, stream.codec_context
        context.colorspace, context.color_range, context.color_trc = matrix, 1 + full, curve
        context.color_primaries, context.sample_aspect_ratio = (
            9 if matrix == 9 else 1,
            Fraction(shape),
        )
        stream.set_display_rotation(90 * turn)
        for time in times:
            frame = av.VideoFrame(stream.width, stream.height, layout)
            for plane, values in zip(frame.planes, planes, strict=True):
                rows = np.frombuffer(plane, values.dtype).reshape(stream.height, -1)
                rows[:, : stream.width] = np.roll(values, time, 1)
            frame.pts = time
            container.mux(stream.encode(frame))
        container.mux(stream.encode())


@pytest.mark.parametrize(
    "way",
    [
        {},
        {"matrix": 6},
        {"full": True},
        {"matrix": 6, "full": True},
        {"turn": 1},
        {"turn": -1, "shape": 2},
        {"turn": 2},
        {"shape": 2},
        {"bits": 10},
        {"bits": 10, "matrix": 9, "curve": 16},
        {"bits": 10, "matrix": 9, "curve": 18},
        {"times": [0, 1, 2, 9, 10, 31]},
    ],
    ids=str,
)
def test_a_clip_reads_like_the_clean_frames(tmp_path, keyframe, way):
    clean = cv2.GaussianBlur(keyframe.painting, (0, 0), 1.5)
    encode(tmp_path / "a.mp4", clean, **way)
    footage = open_footage(tmp_path / "a.mp4")
    assert (len(footage), len(list(footage.frames()))) == (6, 6)
    assert distance(footage.frame(0), clean) < 1.6
    assert [round(30 * footage.time_of(i)) for i in range(6)] == list(way.get("times", range(6)))


@pytest.mark.parametrize(
    ("name", "how"),
    [("a.mp4", {}), ("a.mp4", {"movflags": "faststart"}), ("a.mkv", {}), ("a.avi", {})],
)
def test_a_clip_that_is_cut_short_is_refused_on_opening(tmp_path, frame, name, how):
    encode(path := tmp_path / name, frame, times=range(0, 120, 2), **how)
    assert len(open_footage(path)) == 60
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 9 // 10])
    with pytest.raises(WetpaintError, match=f"{name}.*cut short"):
        open_footage(path)
