"""Video streams whose colours are converted and tagged as BT.709."""

from fractions import Fraction
from typing import cast

import av
import cv2
import numpy as np
from av.container import OutputContainer
from av.video.reformatter import ColorRange, Colorspace

from ..pictures.images import Size

BT709 = 1
TICK = Fraction(1, 90_000)
PRORES_4444 = "4"
"""The profile that has alpha."""
FINE = {"crf": "16", "preset": "fast"}

LUMA = np.array([0.2126, 0.7152, 0.0722])
TO_YUV = np.column_stack([
    [219 / 255 * LUMA, *(112 / 255 * (np.eye(3)[n] - LUMA) / (1 - LUMA[n]) for n in (2, 0))],
    [16, 128, 128],
])  # fmt: skip


def live_options(quantiser: int = 19) -> dict[str, str]:
    """For H.264. A fixed quantiser spares it a trial of each frame, and a quarter of its time."""
    quick = {"preset": "ultrafast", "tune": "zerolatency", "threads": "1"}
    return quick | {"qp": str(quantiser), "g": "30"}


def _converted(image: np.ndarray, pixel_format: str | None) -> av.VideoFrame:
    """For the usual format, OpenCV takes two thirds of the time that FFmpeg does."""
    if pixel_format != "yuv420p":
        layout = "rgba" if image.shape[2] == 4 else "rgb24"
        return av.VideoFrame.from_ndarray(image, format=layout).reformat(
            format=pixel_format, dst_colorspace=Colorspace.ITU709, dst_color_range=ColorRange.MPEG
        )
    (height, width), yuv = image.shape[:2], cv2.transform(image, TO_YUV)
    frame, half = (
        av.VideoFrame(width, height, "yuv420p"),
        cv2.resize(yuv, (width // 2, height // 2)),
    )
    for channel, (plane, picture) in enumerate(zip(frame.planes, (yuv, half, half), strict=True)):
        rows = np.frombuffer(cast(bytes, plane), np.uint8).reshape(plane.height, -1)
        cv2.extractChannel(picture, channel, rows[:, : plane.width])
    frame.colorspace, frame.color_range = BT709, ColorRange.MPEG
    return frame


class PictureStream:
    def __init__(
        self, container: OutputContainer, size: Size, rate: float, options: dict[str, str],
        codec: str = "libx264", tick: Fraction = TICK,
    ) -> None:  # fmt: skip
        stream = container.add_stream(codec, Fraction(rate).limit_denominator(1001), dict(options))
        assert isinstance(stream, av.VideoStream)
        self._container, self._stream, self._tick, self._last = container, stream, tick, -1
        self._length = max(1, round(1 / rate / tick))
        self._lengths: dict[int | None, int] = {}
        stream.width, stream.height = size
        # Halved chroma, which every player knows, only exists at even sizes.
        chroma = "yuv444p" if size[0] % 2 or size[1] % 2 else "yuv420p"
        deep = "yuva444p10le" if options.get("profile") == PRORES_4444 else "yuv422p10le"
        stream.pix_fmt = chroma if codec == "libx264" else deep
        context = stream.codec_context
        context.colorspace = context.color_primaries = context.color_trc = BT709
        context.color_range, context.time_base, stream.time_base = ColorRange.MPEG, tick, tick

    def write(self, image: np.ndarray, seconds: float, length: float | None = None) -> None:
        """`length` is for how many seconds it is shown, if that is known."""
        frame = _converted(np.ascontiguousarray(image), self._stream.pix_fmt)
        frame.pts = self._last = max(self._last + 1, round(seconds / self._tick))
        frame.time_base = self._tick
        if length:
            self._lengths[frame.pts] = max(1, round(length / self._tick))
        self._mux(frame)

    def _mux(self, frame: av.VideoFrame | None) -> None:
        for packet in self._stream.encode(frame):
            # Without one, the last frame would not be shown at all.
            packet.duration = self._lengths.pop(packet.pts, packet.duration or self._length)
            self._container.mux(packet)

    def flush(self) -> None:
        self._mux(None)
