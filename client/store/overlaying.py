"""Screen and paper paint on one keyframe. The newer lies on top, and neither wipes the other."""

import cv2
import numpy as np

from ...calibration.colour.paint import strongest_channel
from ...media.paintings.alpha import differences
from ...media.paintings.document import BENEATH, PAINT, PROXY, Document, on_frame
from ...media.paintings.keyframes import WORTH_KEEPING
from ...media.paintings.layers import Layer
from ...media.pictures.rects import Rect, covering, rect_where
from ...synthesis.masks import grown, shrunk, where

WHITE = 255
REPAINTED = 40
"""Levels. Two readings of the same paint, by different cameras, differ by less."""
CONTEXT = 3
"""Pixels around a reading that its filters look at."""


def _on_white(pixels: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """Paint is never quite as white as bare paper."""
    painting, mask = on_frame(pixels, frame)
    return cv2.copyTo(np.minimum(painting, WHITE - 1), mask, np.full_like(painting, WHITE))


def _copied(layer: Layer, rect: Rect, pixels: np.ndarray, mask: np.ndarray) -> Layer:
    return layer.written(rect, cv2.copyTo(pixels, mask, layer.read(rect)))


def with_screen_paint(
    old: Document, frame: np.ndarray, before: Layer, after: Layer, rect: Rect
) -> Document:
    """Once a brush has been over a `rect` of the frame, and made its paint `after` of `before`."""
    if after is before:
        return old
    proxy = old.layer(PROXY)
    beneath = old.layer(BENEATH)
    pixels = after.sampled(proxy.size, rect)
    changed = differences(before.sampled(proxy.size, rect), pixels)
    first = cv2.subtract(changed, cv2.extractChannel(beneath.read(rect), 3))
    if cv2.hasNonZero(first):
        sheet = cv2.cvtColor(_on_white(proxy.read(rect), frame[rect]), cv2.COLOR_RGB2RGBA)
        beneath = _copied(beneath, rect, sheet, first)
    return old.with_layers(
        {PAINT: after, PROXY: _copied(proxy, rect, pixels, changed), BENEATH: beneath}
    )


def with_pixels_of(old: Document, other: Document, taken: np.ndarray) -> Document:
    """With another's paint within a mask. The painting never gets smaller by it."""
    size = old.frame_size
    if not (rect := rect_where(taken, size, 0)):
        return old
    paint = old.layer(PAINT)
    source = other.layer(PAINT)
    if source.size[0] >= WORTH_KEEPING * paint.size[0]:
        paint = paint.resized(source.size)
    there = covering(rect, size, paint.size)
    rows, columns = (
        (2 * np.arange(span.start, span.stop) + 1) * coarse // (2 * fine)
        for span, coarse, fine in zip(there, size[::-1], paint.size[::-1], strict=True)
    )
    wanted = taken.take(rows, axis=0).take(columns, axis=1)
    return old.with_layers(
        {
            PAINT: _copied(paint, there, source.sampled(paint.size, there), wanted),
            PROXY: _copied(old.layer(PROXY), rect, other.layer(PROXY).read(rect), taken[rect]),
        }
    )


def with_paper_paint(
    old: Document, frame: np.ndarray, reading: Document, seen: np.ndarray
) -> Document:
    """With a reading of its sheet, as far as that was `seen`."""
    beneath = old.layer(BENEATH)
    if beneath.empty or not (rect := rect_where(seen, old.frame_size, CONTEXT)):
        return with_pixels_of(old, reading, seen)
    under = beneath.read(rect)
    pixels = reading.layer(PROXY).read(rect)
    screened = where(cv2.extractChannel(under, 3))
    before = cv2.cvtColor(under, cv2.COLOR_RGBA2RGB)
    gaps = strongest_channel(cv2.absdiff(before, _on_white(pixels, frame[rect])))
    fresh = pixels[..., 3] & where((cv2.blur(gaps, (3, 3)) > REPAINTED) | (before[..., 0] == WHITE))
    fresh = grown(shrunk(fresh & screened | ~screened, 1), 1) & fresh & seen[rect]
    taken = seen.copy()
    taken[rect] = seen[rect] & ~screened | fresh
    beneath = _copied(beneath, rect, np.zeros_like(under), fresh)
    return with_pixels_of(old, reading, taken).with_layers({BENEATH: beneath})
