"""Pixels on their way into and out of a network that folds each 2x2 of them into one."""

import numpy as np

from .jit import kernel


@kernel
def centre(out: np.ndarray, image: np.ndarray, middle: float) -> None:
    """Fill float32 `out` with a uint8 picture of its shape, so that levels run from -1 to 1."""
    values, levels, scale = out.reshape(-1), image.reshape(-1), np.float32(1 / middle)
    for n in range(len(values)):
        values[n] = np.float32(levels[n]) * scale - np.float32(1)


@kernel
def unfolded(folds: np.ndarray, rim: int, width: int, height: int) -> np.ndarray:
    """(height, width, 4) uint8 from (h, w, 16) float32 levels, less an even `rim` of pixels.

    A fold holds its upper two RGBA pixels, and then its lower two.
    """
    out, row = np.empty((height, 4 * width), np.uint8), np.empty(16 * folds.shape[1], np.uint8)
    pairs, line = row.view(np.uint64), np.empty(folds.shape[1], np.uint64)
    for y in range(height):
        if y % 2 == 0:
            values = folds[(y + rim) // 2].reshape(-1)
            for n in range(len(values)):
                row[n] = np.int32(min(max(values[n], np.float32(0)), np.float32(255)))
        for n in range(len(line)):
            line[n] = pairs[2 * n + y % 2]
        levels, target = line.view(np.uint8)[4 * rim :], out[y]
        for n in range(len(target)):
            target[n] = levels[n]
    return out.reshape(height, width, 4)
