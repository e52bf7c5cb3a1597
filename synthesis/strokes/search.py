"""Guided search for what no keyframe shows (after Texler et al., 2020).

The guide is the network's picture. A chunk looks for the piece of any painting whose blurred
colours are closest to it, by PatchMatch's moves, starting from what it showed a frame ago.
"""

from typing import NamedTuple

import numpy as np

from ..jit import (
    WORST,
    Records,
    clamp,
    inline,
    kernel,
    nearest,
    patch_error,
    scramble,
    signed,
)
from .chunks import NEIGHBOURS, move, support

LEVELS = 16
PLACES = 64
"""How many places the palette remembers for each of its LEVELS ** 3 colours."""
TRIES, DRAWS = 2, 28


class Sources(NamedTuple):
    """K paintings at the picture's size. All are uint8."""

    paint: np.ndarray
    """(K, H, W, 4): the painting and its mask."""
    base: np.ndarray
    """(K, H, W, 3): the painting, blurred to the sharpness of the guide."""
    solid: np.ndarray
    """(K, H, W): not zero where a whole chunk fits inside the paint."""


class Searching(NamedTuple):
    """In levels of patch error."""

    stick: float
    """By how much a chunk's error must grow before it searches again."""
    join: float
    """What it is worth to leave no seam with any neighbour."""


@inline
def colour_bin(image: np.ndarray, x: int, y: int) -> int:
    step = 256 // LEVELS
    red, green, blue = image[y, x, 0] // step, image[y, x, 1] // step, image[y, x, 2] // step
    return (signed(red) * LEVELS + signed(green)) * LEVELS + signed(blue)


@kernel
def index_colours(base: np.ndarray, solid: np.ndarray, stride: int) -> np.ndarray:
    """(LEVELS ** 3, PLACES, 3) int16: slot, x and y of places with each colour, drawn evenly.

    A colour that no painting has borrows the places of a near one. With no paint, slots are -1.
    """
    places = np.full((LEVELS**3, PLACES, 3), -1, np.int16)
    counts = np.zeros(LEVELS**3, np.int64)
    for slot in range(len(base)):
        for y in range(0, base.shape[1], stride):
            for x in range(0, base.shape[2], stride):
                if solid[slot, y, x]:
                    b = colour_bin(base[slot], x, y)
                    counts[b] += 1
                    k = counts[b] - 1 if counts[b] <= PLACES else scramble(x, y, slot) % counts[b]
                    if k < PLACES:
                        places[b, k, 0], places[b, k, 1], places[b, k, 2] = slot, x, y
    queue, end = np.empty(LEVELS**3, np.int64), 0
    for b in range(LEVELS**3):
        if counts[b]:
            queue[end], end = b, end + 1
            for k in range(counts[b], PLACES):
                for c in range(3):
                    places[b, k, c] = places[b, k % counts[b], c]
    for start in range(LEVELS**3 if end else 0):
        b = queue[start]
        for axis in (1, LEVELS, LEVELS**2):
            for sign in (-1, 1):
                other = b + sign * axis
                if 0 <= b // axis % LEVELS + sign < LEVELS and not counts[other]:
                    counts[other], queue[end], end = 1, other, end + 1
                    for k in range(3 * PLACES):
                        places[other, k // 3, k % 3] = places[b, k // 3, k % 3]
    return places


@inline
def _error(
    guide: np.ndarray, sources: Sources, x: int, y: int, slot: int, dx: int, dy: int
) -> float:
    if slot < 0:
        return WORST
    error = patch_error(guide, sources.base[slot], x, y, dx, dy)
    return error if error < WORST and sources.solid[slot, y + dy, x + dx] else WORST


@kernel
def search(
    chunks: Records,
    around: np.ndarray,
    guide: np.ndarray,
    sources: Sources,
    places: np.ndarray,
    rules: Searching,
    seed: int,
) -> None:
    """One round for every needed chunk that is new or has gone clearly wrong."""
    height, width = guide.shape[0], guide.shape[1]
    for turn in range(len(chunks)):
        n = len(chunks) - 1 - turn if seed % 2 else turn
        chunk = chunks[n]
        if not chunk.needed:
            continue
        x, y = clamp(nearest(chunk.x), width), clamp(nearest(chunk.y), height)
        slot, dx, dy = signed(chunk.slot), signed(chunk.dx), signed(chunk.dy)
        own = _error(guide, sources, x, y, slot, dx, dy)
        if own > 1.2 * chunk.settled + rules.stick or own == WORST:
            chunk.tries = TRIES
        # A settled chunk only looks at its neighbours, and not even that once it has company.
        trials = NEIGHBOURS + DRAWS + 8 if chunk.tries else NEIGHBOURS
        company = support(chunks, around, n, slot, dx, dy)
        if not chunk.tries and company > 0.3:
            chunk.settled = min(chunk.settled, own)
            continue
        # Seams matter less where even the best piece fits badly, so their price scales with it.
        join = rules.join + 0.5 * min(own, 20.0)
        error = own
        least = 0.85 * own - join * np.sqrt(company)
        for k in range(trials):
            luck = scramble(n, k, seed)
            if k < NEIGHBOURS:
                other = chunks[around[n, k]]
                s, u, v = signed(other.slot), signed(other.dx), signed(other.dy)
            elif k < NEIGHBOURS + DRAWS:
                near_x, near_y = (luck >> 8 & 7) - 4, (luck >> 11 & 7) - 4
                at_x, at_y = clamp(x + near_x, width), clamp(y + near_y, height)
                place = places[colour_bin(guide, at_x, at_y), luck % PLACES]
                s, u, v = signed(place[0]), place[1] - at_x, place[2] - at_y
            else:
                reach = 4 if k < NEIGHBOURS + DRAWS + 4 else 2
                s = slot
                u, v = (
                    dx + luck % (2 * reach + 1) - reach,
                    dy + (luck >> 8) % (2 * reach + 1) - reach,
                )
            cost = trial = _error(guide, sources, x, y, s, u, v)
            if trial == WORST:
                continue
            if k < NEIGHBOURS:
                cost -= join * np.sqrt(support(chunks, around, n, s, u, v))
            if cost < least:
                least, error, slot, dx, dy = cost, trial, s, u, v
        chunk.settled = error if chunk.tries or error != own else min(chunk.settled, own)
        chunk.tries = max(0, chunk.tries - 1)
        move(chunks, n, slot if error < WORST else -1, dx, dy)
