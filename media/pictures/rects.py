"""Working on only the rectangle of a picture that matters."""

import math
from collections.abc import Iterable

import cv2
import numpy as np

from .images import Size

Rect = tuple[slice, slice]
"""Rows and columns of a picture."""
STEP = 32
"""A network's parts come in few sizes, since each new size costs it time and memory."""


def whole_of(picture: np.ndarray) -> Rect:
    return np.s_[0 : len(picture), 0 : picture.shape[1]]


def enlarged_rect(values: np.ndarray, size: Size, rect: Rect) -> np.ndarray:
    """The same as that part of `cv2.resize(values, size)`, without making the rest."""
    cells, corner, lengths = [], [], []
    for span, side, count in zip(rect, size[::-1], values.shape, strict=False):
        # Only whole periods of the two grids can be enlarged apart from the rest.
        period = count // math.gcd(side, count)
        first = max(0, span.start * count // side - 1) // period * period
        last = min(count, -(-(span.stop * count // side + 2) // period) * period)
        cells.append(slice(first, last))
        corner.append(slice(span.start - first * side // count, span.stop - first * side // count))
        lengths.append((last - first) * side // count)
    return cv2.resize(values[*cells], (lengths[1], lengths[0]))[*corner]


def rect_where(mask: np.ndarray, size: Size, rim: int = 1) -> Rect | None:
    """The box around a mask and `rim` more of its pixels, in a picture of this size."""
    left, top, width, height = cv2.boundingRect((mask > 0).view(np.uint8))
    if not width:
        return None
    return rect_at(np.s_[top : top + height, left : left + width], mask.shape[::-1], size, rim)


def rect_at(rect: Rect, size: tuple[int, ...], other: Size, rim: int = 0) -> Rect:
    """A part of a picture, with `rim` more of its pixels, in the same picture at an `other`
    size.
    """
    rows, columns = (
        slice(
            max(0, span.start - rim) * side // count,
            min(side, -(-(span.stop + rim) * side // count)),
        )
        for span, count, side in zip(rect, size[::-1], other[::-1], strict=True)
    )
    return rows, columns


def covering(rect: Rect, size: Size, other: Size, rim: int = 0) -> Rect:
    """The pixels that a part of a picture meets at an `other` size, and `rim` more of those."""
    rows, columns = (
        slice(max(0, span.start * to // own - rim), min(to, -(-span.stop * to // own) + rim))
        for span, own, to in zip(rect, size[::-1], other[::-1], strict=True)
    )
    return rows, columns


def extent_of(rect: Rect) -> Size:
    return rect[1].stop - rect[1].start, rect[0].stop - rect[0].start


def on_strides(rect: Rect, size: Size, step: int = STEP) -> Rect:
    """A part, grown so that the network's strides fall on the same pixels in every frame."""
    rows, columns = (
        slice(span.start // step * step, min(side, -(-span.stop // step) * step))
        for span, side in zip(rect, size[::-1], strict=True)
    )
    return rows, columns


def changed_rect(old: np.ndarray, new: np.ndarray, rim: int) -> Rect | None:
    """The box around all that differs between two uint8 pictures, and `rim` more pixels."""
    depth = new.size // (new.shape[0] * new.shape[1])
    left, top, width, height = cv2.boundingRect(cv2.absdiff(old, new).reshape(len(new), -1))
    box = np.s_[top : top + height, left // depth : -(-(left + width) // depth)]
    return rect_at(box, new.shape[1::-1], (new.shape[1], new.shape[0]), rim) if width else None


def rect_within(rect: Rect, outer: Rect) -> Rect:
    """Where a part of a picture lies in a larger part of it."""
    rows, columns = (
        slice(a.start - b.start, a.stop - b.start) for a, b in zip(rect, outer, strict=True)
    )
    return rows, columns


def with_rim(rect: Rect, size: Size, rim: int) -> tuple[Rect, Rect]:
    """A part with `rim` more pixels, and where the part itself lies in that."""
    outer = rect_at(rect, size, size, rim)
    return outer, rect_within(rect, outer)


def around(rects: Iterable[Rect]) -> Rect | None:
    spans = [
        slice(min(span.start for span in axis), max(span.stop for span in axis))
        for axis in zip(*rects, strict=True)
    ]
    return (spans[0], spans[1]) if spans else None


def overlap(one: Rect, other: Rect) -> bool:
    return all(a.start < b.stop and b.start < a.stop for a, b in zip(one, other, strict=True))


def common(one: Rect, other: Rect) -> Rect | None:
    rows, columns = (
        slice(max(a.start, b.start), min(a.stop, b.stop)) for a, b in zip(one, other, strict=True)
    )
    return (rows, columns) if overlap(one, other) else None
