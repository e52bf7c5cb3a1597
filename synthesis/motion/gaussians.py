"""Randomly coloured Gaussians, which tell a network where it is on a featureless surface."""

import numpy as np

from ..jit import kernel

SPACING, SIGMA = 10.0, 5.0
"""In pixels of the layer, which has half the network's working size."""


def scatter(height: int, width: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """(N, 2) centres on a jittered grid and their (N, 3) colours, from -1 to 1.

    Trainer and client each draw these from the keyframe's number. RandomState's stream is
    frozen, so both get the same on any NumPy.
    """
    rng = np.random.RandomState(seed % 2**32)
    cells = np.dstack(np.meshgrid(*(np.arange(0, side, SPACING) for side in (width, height))))
    centres = cells.reshape(-1, 2) + SPACING * rng.uniform(0.1, 0.9, (cells.size // 2, 2))
    return centres.astype(np.float32), rng.uniform(-1, 1, (len(centres), 3)).astype(np.float32)


@kernel
def splat(
    centres: np.ndarray, colours: np.ndarray, sigma: float, height: int, width: int
) -> np.ndarray:
    """(H, W, 3) uint8: the sum of the Gaussians around mid-grey, each cut off at 2.5 sigma."""
    total, reach = np.zeros((height, width * 3), np.float32), 2.5 * sigma
    row = np.empty(3 * int(2 * reach + 2), np.float32)
    for n in range(len(centres)):
        cx, cy = centres[n]
        left, right = max(0, int(np.ceil(cx - reach))), min(width, int(np.floor(cx + reach)) + 1)
        for x in range(left, right):
            for c in range(3):
                row[3 * (x - left) + c] = colours[n, c] * np.exp(-0.5 * ((x - cx) / sigma) ** 2)
        for y in range(
            max(0, int(np.ceil(cy - reach))), min(height, int(np.floor(cy + reach)) + 1)
        ):
            weight, line = np.float32(np.exp(-0.5 * ((y - cy) / sigma) ** 2)), total[y, 3 * left :]
            for k in range(3 * (right - left)):
                line[k] += weight * row[k]
    levels = np.minimum(np.maximum(total * np.float32(110) + np.float32(128.5), 0), 255)
    return levels.astype(np.uint8).reshape(height, width, 3)
