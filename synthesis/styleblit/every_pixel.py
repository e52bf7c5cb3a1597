"""StyleBlit for every pixel, with further guides, memory from frame to frame, and voting.

Guides may be coarser than the picture: a guide cell is
`step` pixels across, and shifts are in whole pixels all the same.
"""

import functools
from typing import NamedTuple

import numpy as np

from ..jit import clamp, inline, kernel, nearest, scramble, signed, unsigned
from .seeds import nearest_seed

TILE = 256
"""The seeds repeat after this many cells, so that the nearest can be looked up."""
SPACINGS = (64, 32, 16, 8, 4, 2)
UNSET = -30000


class Guides(NamedTuple):
    places: np.ndarray
    """(h, w, 2) float32: where in the exemplar each cell lies by the local guide."""
    marks: np.ndarray
    """(h, w, 3) uint8: the other guides, already weighted."""
    source_marks: np.ndarray
    """(H, W, 3): the same for the exemplar's pixels."""
    wanted: np.ndarray
    """(h, w) uint8: cells at zero are skipped."""


class Rules(NamedTuple):
    step: int
    threshold: float
    """In levels of the marks."""
    stray_cost: float
    """The levels that one pixel's distance from the local guide counts as."""
    reach: int
    """How far around its place a seed looks for the best marks, in pixels."""
    shuffle: int
    """Zero, or the seed of a random displacement of the seeds' places."""
    tremble: float


class Memory(NamedTuple):
    """What keeps a chunk as it was until it is clearly wrong."""

    shifts: np.ndarray
    """(levels, h, w, 2) int16, at the seeds' cells."""
    levels: np.ndarray
    """(h, w) int8: the level that each cell took."""


def new_memory(height: int, width: int) -> Memory:
    shifts = np.full((len(SPACINGS), height, width, 2), UNSET, np.int16)
    return Memory(shifts, np.full((height, width), -1, np.int8))


@kernel
def _seed_table(spacings: np.ndarray) -> np.ndarray:
    table = np.empty((len(spacings), TILE, TILE, 2), np.int8)
    for level, spacing in enumerate(spacings):
        for y in range(TILE):
            for x in range(TILE):
                u, v = nearest_seed(x, y, spacing, 0, TILE // spacing)
                table[level, y, x, 0], table[level, y, x, 1] = u - x, v - y
    return table


@functools.cache
def seed_table() -> np.ndarray:
    """(levels, TILE, TILE, 2): from each cell to its nearest seed."""
    return _seed_table(np.array(SPACINGS))


@inline
def _error(guides: Guides, rules: Rules, x: int, y: int, dx: int, dy: int) -> float:
    source, row, column = guides.source_marks, unsigned(y), unsigned(x)
    u, v = x * rules.step + dx, y * rules.step + dy
    stray = abs(guides.places[row, column, 0] - np.float32(u)) + abs(
        guides.places[row, column, 1] - np.float32(v)
    )
    across, down, total = (
        unsigned(clamp(u, source.shape[1])),
        unsigned(clamp(v, source.shape[0])),
        0,
    )
    for c in range(3):
        total += abs(signed(guides.marks[row, column, c]) - source[down, across, c])
    return total + rules.stray_cost * stray


@inline
def _look_up(guides: Guides, rules: Rules, shifts: np.ndarray, level: int, x: int, y: int) -> None:
    """Give the seed at (x, y) the shift with the least error, unless its old one will do."""
    old_x, old_y = signed(shifts[level, y, x, 0]), signed(shifts[level, y, x, 1])
    dx = nearest(guides.places[y, x, 0]) - x * rules.step
    dy = nearest(guides.places[y, x, 1]) - y * rules.step
    best_x, best_y, least = dx, dy, _error(guides, rules, x, y, dx, dy)
    old = _error(guides, rules, x, y, old_x, old_y)
    if old < 0.4 * rules.threshold:
        return
    # A large chunk must fit all over, so only the small ones stray for their seed's sake.
    stride = rules.reach * max(0, level - 2) // 6
    for k in range(25 if stride and least > 0.3 * rules.threshold else 0):
        u, v = dx + (k % 5 - 2) * stride, dy + (k // 5 - 2) * stride
        error = _error(guides, rules, x, y, u, v)
        if error < least:
            best_x, best_y, least = u, v, error
    if old > least + 0.4 * rules.threshold:
        shifts[level, y, x, 0], shifts[level, y, x, 1] = best_x, best_y


@kernel
def match_field(guides: Guides, rules: Rules, table: np.ndarray, memory: Memory) -> np.ndarray:
    """(h, w, 2) int16: each cell's shift, from the coarsest seed that keeps it under threshold."""
    height, width = guides.wanted.shape
    field, shifts = np.zeros((height, width, 2), np.int16), memory.shifts
    done, last = np.zeros((len(table), height, width), np.bool_), len(table) - 1
    for y in range(height):
        for x in range(width):
            row, column = unsigned(y), unsigned(x)
            if not guides.wanted[row, column]:
                continue
            before, dx, dy, level, u, v = memory.levels[row, column], 0, 0, 0, 0, 0
            for level in range(last + 1):
                at, down, across = unsigned(level), unsigned(y % TILE), unsigned(x % TILE)
                u, v = (
                    clamp(x + table[at, down, across, 0], width),
                    clamp(y + table[at, down, across, 1], height),
                )
                if not done[at, unsigned(v), unsigned(u)]:
                    done[level, v, u] = True
                    _look_up(guides, rules, shifts, level, u, v)
                dx, dy = (
                    shifts[at, unsigned(v), unsigned(u), 0],
                    shifts[at, unsigned(v), unsigned(u), 1],
                )
                lenience = 1.0 if before < 0 else 1.2 if level >= before else 0.85
                if (
                    level == last
                    or _error(guides, rules, x, y, dx, dy) < lenience * rules.threshold
                ):
                    break
            memory.levels[row, column] = level
            if rules.shuffle:
                luck = scramble(u, v, rules.shuffle)
                dx += nearest(rules.tremble * ((luck & 255) / 127.5 - 1))
                dy += nearest(rules.tremble * ((luck >> 8 & 255) / 127.5 - 1))
            field[row, column, 0], field[row, column, 1] = dx, dy
    return field


@inline
def _at(source: np.ndarray, x: int, y: int) -> int:
    return 3 * (clamp(y, source.shape[0]) * source.shape[1] + clamp(x, source.shape[1]))


@kernel
def vote(field: np.ndarray, source: np.ndarray, strength: np.ndarray, step: int) -> np.ndarray:
    """(h * step, w * step, 3): the source through the field, scaled about 128 by (h, w) `strength`.

    A cell whose four neighbours share its shift is a plain copy. At a seam, they vote with it.
    """
    height, width = strength.shape
    out = np.full((height * step, width * step, 3), 128, np.uint8)
    pixels, result, words = source.reshape(-1), out.reshape(-1), field.reshape(-1).view(np.int32)
    shifts = field.reshape(-1, 2)
    for y in range(height):
        up, down = -width * (y > 0), width * (y < height - 1)
        for x in range(width):
            share, cell = signed(strength[unsigned(y), unsigned(x)]), y * width + x
            if not share:
                continue
            around = (cell - (x > 0), cell + (x < width - 1), cell + up, cell + down)
            own, seam = words[unsigned(cell)], 0
            for other in around:
                seam |= words[unsigned(other)] ^ own
            dx, dy = shifts[unsigned(cell), 0], shifts[unsigned(cell), 1]
            for v in range(y * step, y * step + step):
                for u in range(x * step, x * step + step):
                    at, to = (
                        unsigned(_at(source, u + dx, v + dy)),
                        unsigned(3 * (v * width * step + u)),
                    )
                    one, two = unsigned(1), unsigned(2)
                    red, green, blue = (
                        signed(pixels[at]),
                        signed(pixels[at + one]),
                        signed(pixels[at + two]),
                    )
                    if seam:
                        red, green, blue = 4 * red + 4, 4 * green + 4, 4 * blue + 4
                        for other in around:
                            n = unsigned(other)
                            at = unsigned(_at(source, u + shifts[n, 0], v + shifts[n, 1]))
                            red, green, blue = (
                                red + pixels[at],
                                green + pixels[at + one],
                                blue + pixels[at + two],
                            )
                        red, green, blue = red >> 3, green >> 3, blue >> 3
                    if share < 255:
                        red, green = (
                            128 + ((red - 128) * share + 128 >> 8),
                            128 + ((green - 128) * share + 128 >> 8),
                        )
                        blue = 128 + ((blue - 128) * share + 128 >> 8)
                    result[to], result[to + one], result[to + two] = red, green, blue
    return out
