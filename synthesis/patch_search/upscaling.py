"""Voting through an upscaled match field (Texler et al., 2020, section 3.3)."""

import numpy as np

from ..jit import clamp, inline, kernel, signed, unsigned
from ..parallel import spread


@inline
def _mirrored(value: int, length: int) -> int:
    return clamp(min(abs(value), 2 * length - 2 - value), length)


@kernel
def _vote_rows(
    shifts: np.ndarray, source: np.ndarray, scale: int, top: int, out: np.ndarray, share: int,
    shares: int,
) -> None:  # fmt: skip
    (cells_down, cells_across), (height, width) = shifts.shape[:2], source.shape[:2]
    pixels, words = source.reshape(-1), shifts.reshape(-1).view(np.int32)
    moves, one, two = shifts.reshape(-1, 2), unsigned(1), unsigned(2)
    # For each column: the cell whose centre lies to its left, and the next one's share of 256.
    places = ((np.arange(out.shape[1]) * 2 + 1) * 128 // scale - 128).astype(np.int32)
    for row in range(share * len(out) // shares, (share + 1) * len(out) // shares):
        y, result = top + row, out[row].reshape(-1)
        place = (y * 2 + 1) * 128 // scale - 128
        upper = clamp(place >> 8, cells_down) * cells_across
        lower, v = clamp((place >> 8) + 1, cells_down) * cells_across, place & 255
        for x in range(out.shape[1]):
            column, u = signed(places[x] >> 8), signed(places[x] & 255)
            left, right = clamp(column, cells_across), clamp(column + 1, cells_across)
            cells = (upper + left, upper + right, lower + left, lower + right)
            parts = ((256 - u) * (256 - v), u * (256 - v), (256 - u) * v, u * v)
            own, seam = words[unsigned(cells[0])], 0
            for cell in cells:
                seam |= words[unsigned(cell)] ^ own
            red = green = blue = 32768
            for k in range(4 if seam else 1):
                cell, part = unsigned(cells[k]), parts[k] if seam else 65536
                down = _mirrored(y + moves[cell, 1] * scale, height)
                at = unsigned(3 * (down * width + _mirrored(x + moves[cell, 0] * scale, width)))
                red, green = red + part * pixels[at], green + part * pixels[at + one]
                blue += part * pixels[at + two]
            at = unsigned(3 * x)
            result[at], result[at + one], result[at + two] = red >> 16, green >> 16, blue >> 16


def shifts_of(field: np.ndarray) -> np.ndarray:
    """A field of source positions, as int16 shifts from each pixel's own position."""
    shifts = field.astype(np.int16)
    shifts[..., 0] -= np.arange(field.shape[1], dtype=np.int16)
    shifts[..., 1] -= np.arange(field.shape[0], dtype=np.int16)[:, None]
    return shifts


def vote_upscaled(
    shifts: np.ndarray, source: np.ndarray, scale: int, width: int, rows: range
) -> np.ndarray:
    """Some rows of a picture in which each cell of `shifts` copies `scale` pixels each way.

    `source` is (H, W, 3), `scale` times the size that the shifts were found at. At a seam, the
    four nearest cells vote by their distance.
    """
    out = np.empty((len(rows), width, 3), np.uint8)
    spread(_vote_rows, len(rows) * width, shifts, source, scale, rows.start, out)
    return out
