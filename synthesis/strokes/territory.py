"""Which chunks own each pixel: a ragged Voronoi diagram, drawn as cones in a depth buffer."""

import functools

import cv2
import numpy as np

from ..jit import Records, kernel, nearest
from ..simd import LANES, keep_two_least

SHAPES = 32
INDEX_BITS, UNITS = 18, 16
"""A claim is a distance in 1/UNITS of a pixel, with the chunk's index in its low bits."""
INDEX_MASK, NO_CLAIM = 2**INDEX_BITS - 1, 2**31 - 1


@functools.lru_cache(8)
def ragged_cones(spacing: float) -> np.ndarray:
    """(SHAPES, side, side) int32 claims that grow unevenly, so that no seam is straight."""
    rng, side = np.random.RandomState(0), LANES * int(np.ceil(3 * spacing / LANES))
    distance = np.hypot(*np.meshgrid(*[np.arange(side) - side // 2] * 2))
    wobbles = [cv2.resize(rng.normal(size=(7, 7)), (side, side)) for _ in range(SHAPES)]
    cones = distance * (1 + 0.17 * np.clip(wobbles, -2, 2))
    return (cones * UNITS).astype(np.int32) << INDEX_BITS


@kernel
def claim(claims: np.ndarray, chunks: Records, cones: np.ndarray, left: int, top: int) -> None:
    """Fill (2, rows, width) int32 with the two strongest claims on each pixel from a corner on.

    Cones are not clipped, so the columns within a cone's width of either side are incomplete.
    """
    (_, rows, width), side = claims.shape, cones.shape[1]
    claims[:] = NO_CLAIM
    first, second = claims[0], claims[1]
    for n in range(len(chunks)):
        x, y = nearest(chunks[n].x) - side // 2 - left, nearest(chunks[n].y) - side // 2 - top
        if not (chunks[n].needed and 0 <= x <= width - side):
            continue
        for row in range(max(y, 0), min(y + side, rows)):
            start = (chunks[n].shape % len(cones) * side + row - y) * side
            for k in range(0, side, LANES):
                keep_two_least(cones, start + k, n, first, second, row * width + x + k)
