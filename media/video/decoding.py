"""From decoded video frames to images as a player would show them."""

import itertools
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple, cast

import av
import numpy as np
from av.filter import Graph
from av.video.reformatter import Interpolation, VideoReformatter

from ..pictures.colour import converted, needs_converting
from ..pictures.images import Size, resize, size_of
from .apertures import NO_CROP, Crop

ANY_TAGS = "replace"
"""Cameras and editors write tags in their own code pages, which PyAV would refuse."""

EXACT = Interpolation.BILINEAR | Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT

_own = threading.local()
"""Each thread keeps a converter. A new one for each frame would double its cost."""


class Shape(NamedTuple):
    """How a stream's frames are to be shown."""

    matrix: tuple[int, ...] = (1, 0, 0, 1)
    """Where a step right, and then a step down, lead on the screen."""
    pixel: float = 1.0
    """A pixel's width over its height."""
    crop: Crop = NO_CROP

    @classmethod
    def of(cls, frame: av.VideoFrame, pixel: float = 1.0) -> "Shape":
        if (data := frame.side_data.get("DISPLAYMATRIX")) is None:
            return cls(pixel=pixel)
        return cls(tuple(np.frombuffer(bytes(data), np.int32)[[0, 1, 3, 4]].tolist()), pixel)

    def shown(self, image: np.ndarray) -> np.ndarray:
        a, b, c, d = self.matrix
        left, top, right, bottom = self.crop
        if len(image) > top + bottom and image.shape[1] > left + right:
            image = image[top : len(image) - bottom, left : image.shape[1] - right]
        if abs(self.pixel - 1) > 0.005:
            image = resize(image, (max(1, round(image.shape[1] * self.pixel)), len(image)))
        if abs(b) > abs(a):
            image, a, d = image.swapaxes(0, 1), c, b
        return np.ascontiguousarray(image[:: -1 if d < 0 else 1, :: -1 if a < 0 else 1])


def in_rgb(frame: av.VideoFrame, exact: bool = False) -> np.ndarray:
    """Unless it is `exact`, it takes a tenth of the time and may be a level too dark."""
    # The last PyAV for macOS 13 has neither tag.
    space = int(getattr(frame, "color_primaries", 1)), int(getattr(frame, "color_trc", 1))
    if needs_converting(*space):
        return converted(frame.to_ndarray(format="rgb48le"), *space)
    how = EXACT if exact or frame.format.components[0].bits > 8 else None
    if not hasattr(_own, "converter"):
        _own.converter = VideoReformatter()
    return _own.converter.reformat(frame, format="rgb24", interpolation=how).to_ndarray()


def fitted(image: np.ndarray, size: Size) -> np.ndarray:
    """At another size, between black bars if it has plainly another shape."""
    own = size_of(image)
    zooms = np.divide(size, own)
    if zooms.max() < 1.2 * zooms.min():
        return resize(image, size)
    width, height = (max(1, round(side * zooms.min())) for side in own)
    left, top = (size[0] - width) // 2, (size[1] - height) // 2
    out = np.zeros((size[1], size[0], *image.shape[2:]), np.uint8)
    out[top : top + height, left : left + width] = resize(image, (width, height))
    return out


def _deinterlaced(frames: Iterator[av.VideoFrame], first: av.VideoFrame) -> Iterator[av.VideoFrame]:
    graph, waiting = Graph(), deque[av.VideoFrame]()
    source = graph.add_buffer(
        width=first.width, height=first.height, format=first.format, time_base=Fraction(1)
    )
    graph.link_nodes(
        source, graph.add("bwdif", "mode=send_frame:deint=interlaced"), graph.add("buffersink")
    )
    graph.configure()
    for frame in itertools.chain([first], frames, [None]):
        waiting.extend(filter(None, [frame]))
        graph.push(frame)
        while waiting:
            try:
                whole = cast(av.VideoFrame, graph.pull())
            except (BlockingIOError, EOFError):
                break
            given = waiting.popleft()  # The filter keeps a clock of its own.
            whole.pts, whole.colorspace, whole.color_range = (
                given.pts,
                given.colorspace,
                given.color_range,
            )
            yield whole


def progressive(frames: Iterable[av.VideoFrame]) -> Iterator[av.VideoFrame]:
    """One whole frame for each that is given."""
    for _, alike in itertools.groupby(frames, lambda f: (f.width, f.height, f.format.name)):
        run = iter(alike)
        for frame in run:
            if frame.interlaced_frame and min(frame.width, frame.height) >= 8:
                yield from _deinterlaced(run, frame)
            else:
                yield frame
