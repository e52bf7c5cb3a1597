"""A keyframe's mixture of coloured Gaussians, which tells the network where it is on a plain
surface (Texler's thesis, chapter 6).

Trainer and client each draw it from the keyframe's number, and weights depend on every number
here. None may change.
"""

import functools

import cv2
import numpy as np

from ..media.pictures.images import Size

SPACING, SIGMA, CUT_OFF = 10.0, 5.0, 2.5
"""In pixels of the layer, which has half the network's working size; the last is in sigmas."""
AMPLITUDE, SMALLEST_SIDE = 110, 32


def _profiles(centres: np.ndarray, length: int) -> np.ndarray:
    """(N, length): each Gaussian along one axis."""
    offsets = (np.arange(length, dtype=np.float32) - centres[:, None]) / np.float32(SIGMA)
    return np.exp(-0.5 * np.square(offsets.clip(-9, 9))) * (np.abs(offsets) <= CUT_OFF)


@functools.lru_cache(8)
def _mixture(number: int, width: int, height: int) -> np.ndarray:
    rng = np.random.RandomState(number % 2**32)  # Its stream is the same on every NumPy.
    cells = np.dstack(np.meshgrid(*(np.arange(0, side, SPACING) for side in (width, height))))
    centres = cells + SPACING * rng.uniform(0.1, 0.9, cells.shape)
    colours = rng.uniform(-1, 1, (*cells.shape[:2], 3)).astype(np.float32)
    total = np.zeros((height, width, 3), np.float32)
    for row, tints in zip(centres.astype(np.float32), colours, strict=True):
        down, across = _profiles(row[:, 1], height), _profiles(row[:, 0], width)
        near = down.any(axis=0)
        total[near] += np.tensordot(down[:, near].T, across[..., None] * tints[:, None], 1)
    return (total * AMPLITUDE + 128.5).clip(0, 255).astype(np.uint8)


def gaussian_layer(number: int, working: Size, size: Size) -> np.ndarray:
    """(H, W, 3) uint8 around 128, at `size`, for a network that works at the size `working`."""
    width, height = (max(SMALLEST_SIDE, side // 2) for side in working)
    return cv2.resize(_mixture(number, width, height), size)
