"""Holding a draft to the colours that the painter has used. A young network invents others."""

from collections.abc import Iterable

import cv2
import numpy as np
import scipy

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of

STEP, SAMPLES = 8, 20_000
"""Levels to a bin of colours, and the pixels of each painting that are looked at."""
MIXABLE = 2.0
"""In bins. A colour this near to one that was used may be a mixture of two."""
_SIDE = 256 // STEP


def _bins(colours: np.ndarray) -> np.ndarray:
    red, green, blue = np.moveaxis(colours // STEP, -1, 0).astype(np.int16)
    return (red * _SIDE + green) * _SIDE + blue


class Gamut:
    def __init__(self, keyframes: Iterable[Keyframe]) -> None:
        unused = np.ones(_SIDE**3, bool)
        for key in keyframes:
            stride = max(1, round((key.mask.size / SAMPLES) ** 0.5))
            unused[_bins(key.painting[::stride, ::stride][key.mask[::stride, ::stride] > 0])] = (
                False
            )
        cube = unused.reshape((_SIDE,) * 3) & ~unused.all()
        nearest = np.empty((3, *cube.shape), np.int32)
        scipy.ndimage.distance_transform_edt(cube, return_indices=True, indices=nearest)
        way = (nearest - np.indices(cube.shape)).reshape(3, -1).T
        excess = 1 - MIXABLE / np.linalg.norm(way, axis=1, keepdims=True).clip(MIXABLE)
        self._shifts = np.ascontiguousarray(STEP * excess * way, np.int16)

    def __call__(self, colours: np.ndarray) -> np.ndarray:
        width, height = size_of(colours)
        broad = cv2.resize(colours, (max(1, width // 2), max(1, height // 2)))
        shifts = self._shifts.take(_bins(broad), axis=0)
        if not shifts.any():
            return colours
        return cv2.add(colours, cv2.resize(shifts, (width, height)), dtype=cv2.CV_8U)
