"""Putting base and detail layers over a picture."""

import numpy as np

from ..jit import kernel


@kernel
def compose(
    picture: np.ndarray, gain: np.ndarray, base: np.ndarray, detail: np.ndarray, left: int, top: int
) -> np.ndarray:
    """picture * gain / 128 + base + detail - 128, all (.., .., 3) uint8.

    The picture's top left corner lies at (`left`, `top`) in the three layers.
    """
    out, start = np.empty_like(picture), 3 * left
    for y in range(len(picture)):
        below, row = picture[y].reshape(-1), out[y].reshape(-1)
        times, plus = gain[top + y].reshape(-1)[start:], base[top + y].reshape(-1)[start:]
        fine = detail[top + y].reshape(-1)[start:]
        for k in range(len(row)):
            value = np.int16(np.uint16(below[k] * times[k] + 64) >> 7) + plus[k] + fine[k] - 128
            row[k] = min(max(np.int16(value), np.int16(0)), np.int16(255))
    return out
