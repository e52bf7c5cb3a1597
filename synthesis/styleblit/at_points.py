"""StyleBlit (Sýkora et al., 2019, algorithm 1): cut a guided field into rigid chunks."""

import numpy as np

from ..jit import inline, kernel, nearest, sample, scramble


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


@inline
def displacement_at(field: np.ndarray, scale: float, x: float, y: float) -> tuple[float, float]:
    """An (h, w, 2) field that was measured at one over `scale` of the size, in full-size terms."""
    dx, dy = sample(field, (x + 0.5) / scale - 0.5, (y + 0.5) / scale - 0.5)
    return dx * scale, dy * scale


@inline
def chunk_shift(
    field: np.ndarray, scale: float, x: float, y: float, largest: int, threshold: float, seed: int
) -> tuple[int, int]:
    """The whole-pixel shift of the largest seed whose chunk stays within `threshold` of the
    displacement field at (x, y). Seeds are `largest` pixels apart, then half that, down to 8."""
    dx, dy = displacement_at(field, scale, x, y)
    spacing = largest
    while spacing >= 8:
        u, v = nearest_seed(x, y, spacing, seed, 0)
        seed_dx, seed_dy = displacement_at(field, scale, u, v)
        shift_x, shift_y = nearest(seed_dx), nearest(seed_dy)
        if (shift_x - dx) ** 2 + (shift_y - dy) ** 2 < threshold**2:
            return shift_x, shift_y
        spacing //= 2
    return nearest(dx), nearest(dy)


@kernel
def blit(
    points: np.ndarray, field: np.ndarray, scale: float, largest: int, threshold: float, seed: int
) -> np.ndarray:
    """(N, 4) for (N, 2) points: each one's chunk's shift, and the exact displacement there."""
    result = np.empty((len(points), 4), np.float32)
    for n in range(len(points)):
        x, y = points[n, 0], points[n, 1]
        result[n, 0], result[n, 1] = chunk_shift(field, scale, x, y, largest, threshold, seed)
        result[n, 2], result[n, 3] = displacement_at(field, scale, x, y)
    return result
