"""Comparing two pictures that are nearly aligned."""

import numpy as np

from ..jit import inline, kernel, unsigned

CLIPPED = 250
"""From this level on, a camera has probably cut the light off."""


@inline
def _bounds(image: np.ndarray, y: int, low: np.ndarray, high: np.ndarray) -> None:
    """The least and most of row `y` and its two neighbours, with a pixel's margin at each end."""
    above, row, below = image[max(y - 1, 0)], image[y], image[min(y + 1, len(image) - 1)]
    length, lows, highs = len(row), low[4:], high[4:]
    for i in range(length):
        lows[i], highs[i] = min(above[i], row[i], below[i]), max(above[i], row[i], below[i])
    for c in range(4):
        low[c], high[c] = lows[c], highs[c]
        lows[length + c], highs[length + c] = low[length + c], high[length + c]


@inline
def _beyond(row: np.ndarray, low: np.ndarray, high: np.ndarray, worst: np.ndarray) -> None:
    for i in range(len(row)):
        least, most = min(low[i], low[i + 4], low[i + 8]), max(high[i], high[i + 4], high[i + 8])
        above, below = np.uint8(max(row[i], most) - most), np.uint8(least - min(row[i], least))
        worst[i] = max(worst[i], above, below)


@kernel
def difference(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """(H, W) uint8 levels by which either picture has a colour that the other lacks close by."""
    height, width = a.shape[0], a.shape[1]
    one, other = a.reshape(height, -1), b.reshape(height, -1)
    low, high = np.empty(4 * width + 8, np.uint8), np.empty(4 * width + 8, np.uint8)
    result, worst = np.empty((height, width), np.uint8), np.empty(4 * width, np.uint8)
    pixels = worst.view(np.uint32)
    for y in range(height):
        worst[:] = 0
        _bounds(other, y, low, high)
        _beyond(one[y], low, high, worst)
        _bounds(one, y, low, high)
        _beyond(other[y], low, high, worst)
        out = result[y]
        for x in range(width):
            word = pixels[x]
            out[x] = max(np.uint8(word), np.uint8(word >> 8), np.uint8(word >> 16))
    return result


@kernel
def ratios_between(
    scene: np.ndarray, look: np.ndarray, field: np.ndarray, where: np.ndarray
) -> np.ndarray:
    """(3, N): a scene's colours over a look's through a field, `where` that is over half.

    All four have one size. Every third pixel of every third row is taken, unless it lies beyond
    the look, or either is clipped.
    """
    height, width = where.shape
    ratios, count = np.empty((3, (height // 3 + 1) * (width // 3 + 1)), np.float32), 0
    for y in range(1, height, 3):
        for x in range(1, width, 3):
            u, v = round(x + field[y, x, 0]), round(y + field[y, x, 1])
            if where[y, x] > 0.5 and 0 <= u < width and 0 <= v < height:
                brightest = 0
                for c in range(3):
                    ratios[c, count] = (scene[y, x, c] + 2) / (look[v, u, c] + 2)
                    brightest = max(brightest, scene[y, x, c], look[v, u, c])
                count += brightest < CLIPPED
    return ratios[:, :count]


@kernel
def rows_times(picture: np.ndarray, gains: np.ndarray, other: np.ndarray) -> np.ndarray:
    """An RGB picture times (H, 3) gains. What is clipped gets no darker than in the `other`."""
    out = np.empty_like(picture)
    levels, results = picture.reshape(len(picture), -1), out.reshape(len(out), -1)
    each = np.empty(levels.shape[1], np.float32)
    for y in range(len(levels)):
        for x in range(picture.shape[1]):
            each[3 * x], each[3 * x + 1], each[3 * x + 2] = gains[y, 0], gains[y, 1], gains[y, 2]
        row, result, least = levels[y], results[y], other[y].reshape(-1)
        for i in range(len(row)):
            level = np.uint8(min(np.float32(row[i]) * each[i] + np.float32(0.5), np.float32(255)))
            result[i] = max(level, least[i]) if row[i] >= CLIPPED else level
    return out


@kernel
def gaps_through(
    scene: np.ndarray, look: np.ndarray, field: np.ndarray, gain: np.ndarray
) -> np.ndarray:
    """(h, w) float32 levels between an RGB scene and a look through a field, times a (3,) gain."""
    height, width = field.shape[0], field.shape[1]
    gaps, one, zero = np.empty((height, width), np.float32), np.float32(1), np.float32(0)
    levels, right, bottom = look.reshape(-1), np.float32(width - 1.001), np.float32(height - 1.001)
    for y in range(height):
        for x in range(width):
            u = min(max(np.float32(x) + field[y, x, 0], zero), right)
            v = min(max(np.float32(y) + field[y, x, 1], zero), bottom)
            left, top = np.int32(u), np.int32(v)
            u, v = u - np.float32(left), v - np.float32(top)
            at, worst = 3 * (top * width + left), zero
            for c in range(3):
                a, b = unsigned(at + c), unsigned(at + c + 3 * width)
                upper = (one - u) * levels[a] + u * levels[a + unsigned(3)]
                lower = (one - u) * levels[b] + u * levels[b + unsigned(3)]
                level = min((upper + v * (lower - upper)) * gain[c], np.float32(255))
                worst = max(worst, abs(level - scene[y, x, c]))
            gaps[y, x] = worst
    return gaps
