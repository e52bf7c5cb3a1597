"""Which pixels a triangle covers. A pixel's centre has whole coordinates.

Triangles that share an edge share no pixel, and leave no crack.
"""

import numpy as np

from ..jit import inline


@inline
def area_of(corners: np.ndarray) -> float:
    """Twice its area. The sign says which way it faces."""
    x, y = float(corners[0, 0]), float(corners[0, 1])
    return (corners[1, 0] - x) * (corners[2, 1] - y) - (corners[2, 0] - x) * (corners[1, 1] - y)


@inline
def slopes(
    corners: np.ndarray, a: float, b: float, c: float, area: float
) -> tuple[float, float, float]:
    """A value that the corners have, at the origin and for each pixel across and down."""
    x, y = float(corners[0, 0]), float(corners[0, 1])
    across = ((b - a) * (corners[2, 1] - y) - (c - a) * (corners[1, 1] - y)) / area
    down = ((c - a) * (corners[1, 0] - x) - (b - a) * (corners[2, 0] - x)) / area
    return a - across * x - down * y, across, down


@inline
def from_the_top(corners: np.ndarray) -> tuple[int, int, int]:
    """The order of its corners."""
    a, b, c = corners[0, 1], corners[1, 1], corners[2, 1]
    top = 0 if a <= min(b, c) else 1 if b <= c else 2
    middle, foot = (top + 1) % 3, (top + 2) % 3
    return (top, foot, middle) if corners[middle, 1] > corners[foot, 1] else (top, middle, foot)


@inline
def _whole(start: float, stop: float, least: int, most: int) -> tuple[int, int]:
    return int(np.ceil(min(max(start, least), most))), int(np.ceil(min(max(stop, least), most)))


@inline
def rows_of(
    corners: np.ndarray, order: tuple[int, int, int], upper: int, lower: int
) -> tuple[int, int]:
    """Its first row and the one after its last, between those two."""
    return _whole(corners[order[0], 1], corners[order[2], 1], upper, lower)


@inline
def _crossing(corners: np.ndarray, upper: int, lower: int, y: int) -> float:
    x, top = float(corners[upper, 0]), float(corners[upper, 1])
    return x + (y - top) * ((corners[lower, 0] - x) / (corners[lower, 1] - top))


@inline
def span_of(
    corners: np.ndarray, order: tuple[int, int, int], y: int, width: int
) -> tuple[int, int]:
    """Its first pixel in one of its rows, and the one after its last."""
    top, middle, foot = order
    upper, lower = (top, middle) if y < corners[middle, 1] else (middle, foot)
    a, b = _crossing(corners, top, foot, y), _crossing(corners, upper, lower, y)
    return _whole(min(a, b), max(a, b), 0, width)
