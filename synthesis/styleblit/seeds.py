"""The jittered seeds around which StyleBlit's chunks grow (Sýkora et al., 2019, algorithm 1)."""

import numpy as np

from ..jit import inline, scramble


@inline
def nearest_seed(x: float, y: float, spacing: int, seed: int, period: int) -> tuple[int, int]:
    """The closest point of a grid whose every point is jittered within its cell.

    The jitter repeats after `period` cells, a power of two, or never if that is zero.
    """
    column, row = int(np.floor(x / spacing)), int(np.floor(y / spacing))
    best, best_x, best_y = 1e18, 0, 0
    for j in range(row - 1, row + 2):
        for i in range(column - 1, column + 2):
            jitter = scramble(i & period - 1, j & period - 1, seed + spacing)
            u = i * spacing + ((jitter & 255) * spacing >> 8)
            v = j * spacing + ((jitter >> 8 & 255) * spacing >> 8)
            distance = (u - x) ** 2 + (v - y) ** 2
            if distance < best:
                best, best_x, best_y = distance, u, v
    return best_x, best_y
