"""Writing a GIF a frame at a time."""

from fractions import Fraction

import av
import cv2
import numpy as np
from av.container import OutputContainer
from PIL import Image

from ..pictures.images import Size

TICK = Fraction(1, 100)
COLOURS = 255
"""The last of 256 is clear, and stands for a pixel that has not changed."""
OUTWORN = 1.4
"""A palette is kept until its error has grown so many times, since a new one makes all flicker."""
UNCHANGED = 5
"""Levels. The noise of a wall would otherwise be most of the file."""


class GifStream:
    def __init__(self, container: OutputContainer, size: Size, rate: float) -> None:
        self._container = container
        stream = container.add_stream("gif", Fraction(rate).limit_denominator(1001))
        assert isinstance(stream, av.VideoStream)
        stream.width, stream.height = size
        stream.pix_fmt = "pal8"
        stream.codec_context.time_base = stream.time_base = TICK
        self._stream = stream
        self._length = round(1 / rate / TICK)
        self._palette: Image.Image | None = None
        self._error = 0.0
        self._last: np.ndarray | None = None

    def _indexed(self, image: np.ndarray) -> Image.Image:
        picture = Image.fromarray(image)

        def error(indexed: Image.Image) -> float:
            return cv2.norm(np.asarray(indexed.convert("RGB")), image, cv2.NORM_L2)

        if self._palette:
            indexed = picture.quantize(palette=self._palette, dither=Image.Dither.NONE)
            if error(indexed) <= OUTWORN * self._error:
                return indexed
        self._palette = picture.quantize(COLOURS)
        indexed = picture.quantize(palette=self._palette, dither=Image.Dither.NONE)
        self._error = error(indexed)
        return indexed

    def write(self, image: np.ndarray, seconds: float) -> None:
        if self._last is not None:
            same = cv2.inRange(cv2.absdiff(image, self._last), (0, 0, 0), (UNCHANGED,) * 3)
            image = cv2.copyTo(self._last, same, image.copy())
        self._last = image
        indexed = self._indexed(image)
        colours = np.reshape(indexed.getpalette() or [], (-1, 3))
        palette = np.zeros((COLOURS + 1, 4), np.uint8)
        palette[:COLOURS, 0] = 255
        palette[: len(colours), 1:] = colours
        frame = av.VideoFrame.from_ndarray((np.asarray(indexed), palette), "pal8")  # pyright: ignore
        frame.pts = round(seconds / TICK)
        frame.time_base = TICK
        self._mux(frame)

    def _mux(self, frame: av.VideoFrame | None) -> None:
        for packet in self._stream.encode(frame):
            packet.duration = self._length
            self._container.mux(packet)

    def flush(self) -> None:
        self._mux(None)
