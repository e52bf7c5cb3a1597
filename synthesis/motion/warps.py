"""Smooth maps between two sets of points."""

import cv2
import numpy as np

from .mls import deform


def uv_between(
    here: np.ndarray, there: np.ndarray, size: tuple[int, int], stride: int, step: int = 1
) -> np.ndarray:
    """(h, w, 2): where each cell of `step` pixels goes, by MLS on every `stride`th cell."""
    xs, ys = ((np.arange(-1, n // stride + 2, dtype=np.float32) + 0.5) * stride - 0.5 for n in size)
    here, there = (np.ascontiguousarray(points.T, np.float32) for points in (here, there))
    uv = cv2.resize(deform(here, there, step * xs, step * ys), None, fx=stride, fy=stride)
    return uv[stride : stride + size[1], stride : stride + size[0]]
