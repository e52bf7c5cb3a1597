"""Smooth maps between two sets of points."""

import cv2
import numpy as np

from ...media.pictures.images import Size
from ...synthesis.motion.mls import deform


def places_between(
    here: np.ndarray, there: np.ndarray, size: Size, stride: int, step: int = 1
) -> np.ndarray:
    """(h, w, 2): where each cell of `step` pixels goes, by MLS on every `stride`th cell."""
    xs, ys = ((np.arange(-1, n // stride + 2, dtype=np.float32) + 0.5) * stride - 0.5 for n in size)
    here, there = (np.ascontiguousarray(points.T, np.float32) for points in (here, there))
    places = cv2.resize(deform(here, there, step * xs, step * ys), None, fx=stride, fy=stride)
    return places[stride : stride + size[1], stride : stride + size[0]]
