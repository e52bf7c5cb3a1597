"""The streams of a video file, as phones, browsers and editors expect them."""

from fractions import Fraction
from pathlib import Path
from typing import cast

import av
import cv2
import numpy as np
from av.container import OutputContainer
from av.video.reformatter import ColorRange, Colorspace

from ..pictures.colour import SRGB
from ..pictures.images import Size
from .sounds import RATE

BT709 = 1
TICK = Fraction(1, 90_000)
PRORES_422 = "2"
PRORES_4444 = "4"
"""The profile that has alpha."""
FINE = {"crf": "16", "preset": "fast"}
FOR_PHONES = ".mp4", ".m4v", ".mov"
AAC_BITS = 96_000
"""A second, for each channel."""

LUMA = np.array([0.2126, 0.7152, 0.0722])
TO_YUV = np.column_stack([
    [219 / 255 * LUMA, *(112 / 255 * (np.eye(3)[n] - LUMA) / (1 - LUMA[n]) for n in (2, 0))],
    [16, 128, 128],
])  # fmt: skip


def live_options(quantiser: int = 19) -> dict[str, str]:
    """For H.264. A fixed quantiser spares it a trial of each frame, and a quarter of its time."""
    quick = {"preset": "ultrafast", "tune": "zerolatency", "threads": "1"}
    return quick | {"qp": str(quantiser), "g": "30"}


def prores_options(alpha: bool) -> dict[str, str]:
    return {"profile": PRORES_4444 if alpha else PRORES_422}


def container_for(path: Path) -> OutputContainer:
    """Its index comes first, so that it plays before all of it has arrived."""
    options = {"movflags": "faststart"} if path.suffix.lower() in FOR_PHONES else {}
    return av.open(str(path.resolve()), "w", container_options=options)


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
    """At an odd size, an MP4's last row or column is doubled: phones play only halved chroma."""

    def __init__(
        self, container: OutputContainer, size: Size, rate: float, options: dict[str, str],
        codec: str = "libx264", tick: Fraction = TICK,
    ) -> None:  # fmt: skip
        h264 = codec == "libx264"
        # Otherwise x264 writes the clock's ticks into its header as the frame rate.
        options = options | ({"x264-params": "force-cfr=1"} if h264 else {})
        stream = container.add_stream(codec, Fraction(rate).limit_denominator(1001), options)
        assert isinstance(stream, av.VideoStream)
        self._container = container
        self._stream = stream
        self._tick = tick
        self._last = -1
        self._length = max(1, round(1 / rate / tick))
        self._lengths: dict[int | None, int] = {}
        self._frame: av.VideoFrame | None = None
        evened = h264 and f".{container.format.name}".replace("ipod", "m4v") in FOR_PHONES
        stream.width, stream.height = (side + evened * side % 2 for side in size)
        chroma = "yuv444p" if stream.width % 2 or stream.height % 2 else "yuv420p"
        deep = "yuva444p10le" if options.get("profile") == PRORES_4444 else "yuv422p10le"
        stream.pix_fmt = chroma if h264 else deep
        context = stream.codec_context
        context.colorspace = context.color_primaries = BT709
        # Apple's players show BT.709's curve as gamma 1.96, and so paler than the same still.
        context.color_trc = SRGB
        context.color_range = ColorRange.MPEG
        context.time_base = stream.time_base = tick

    def write(self, image: np.ndarray | None, seconds: float, length: float | None = None) -> None:
        """None repeats the last. `length` is for how many seconds it is shown, if that is known."""
        if image is not None:
            short = self._stream.height - len(image), self._stream.width - image.shape[1]
            if any(short):
                image = cv2.copyMakeBorder(image, 0, short[0], 0, short[1], cv2.BORDER_REPLICATE)
            self._frame = _converted(np.ascontiguousarray(image), self._stream.pix_fmt)
        frame = self._frame
        assert frame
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


class SoundStream:
    def __init__(self, container: OutputContainer, channels: int, lossless: bool = False) -> None:
        self._container = container
        self._layout = "stereo" if channels == 2 else "mono"
        codec = "pcm_s16le" if lossless else "aac"
        self.stream = cast(av.AudioStream, container.add_stream(codec, RATE, layout=self._layout))
        self.stream.bit_rate = AAC_BITS * channels
        self._written = 0

    def write(self, samples: np.ndarray) -> None:
        """(channels, N) float32."""
        if samples.size:
            frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(samples), "fltp", self._layout)
            frame.sample_rate = RATE
            frame.pts = self._written
            frame.time_base = Fraction(1, RATE)
            self._written += frame.samples
            self._container.mux(self.stream.encode(frame))

    def flush(self) -> None:
        self._container.mux(self.stream.encode())
