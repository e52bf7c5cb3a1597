"""Filling a hole in a painting with large pieces of the same painting, from its rim inwards."""

import cv2
import numpy as np

from ..jit import inline, kernel, unsigned
from ..levels import box
from ..motion.fields import spread, weighted

BLOCK, STEP = 10, 6
"""In cells: a piece's side, and the distance between pieces."""
NEARNESS = 3.0
"""Squared levels that a piece's error grows by for each cell that it is fetched from."""
MOST_TINT = 14
"""Levels by which a piece may be tinted to meet its neighbours. More would invent colours."""
MOST_CANDIDATES, FEWEST_CANDIDATES = 3000, 150
"""With fewer places to take pieces from, they would repeat, so smaller ones are taken."""
MOST_PIECES = 4000
"""With so little paint to take them from that more are needed, they would only be noise."""
GUIDANCE, WEAR = 0.12, 60.0
"""The weight of the surroundings' blurred colours where nothing is known, and the squared levels
that a piece's error grows by each time that it has been used."""


@inline
def _squared_gap(
    rows: np.ndarray, weights: np.ndarray, j: int, x: int, y: int, u: int, v: int
) -> np.float32:
    """Between a row of two blocks, under row `j` of the weights."""
    total = np.float32(0)
    for i in range(unsigned(4 * BLOCK)):
        gap = rows[unsigned(y), unsigned(x) + i] - rows[unsigned(v), unsigned(u) + i]
        total += weights[unsigned(j), i] * gap * gap
    return total


@kernel
def _best(
    cells: np.ndarray, known: np.ndarray, x: int, y: int, candidates: np.ndarray, used: np.ndarray
) -> int:
    """The candidate corner whose block is most like that at (x, y), as far as it is `known`."""
    count, best, least = known[y : y + BLOCK, x : x + BLOCK].sum() + 1e-3, 0, 1e30
    rows, weights = cells.reshape(len(cells), -1), np.empty((BLOCK, 4 * BLOCK), np.float32)
    for j in range(BLOCK):
        for i in range(4 * BLOCK):
            weights[j, i] = known[y + j, x + i // 4]
    for n in range(len(candidates)):
        u, v = candidates[n, 0], candidates[n, 1]
        error = count * (NEARNESS * np.sqrt((u - x) ** 2 + (v - y) ** 2) + WEAR * used[v, u])
        for j in range(BLOCK):
            if error >= least:
                break
            error += _squared_gap(rows, weights, j, 4 * x, y + j, 4 * u, v + j)
        if error < least:
            best, least = n, error
    return best


def _shrunk(image: np.ndarray, cell: int) -> np.ndarray:
    return cv2.resize(image, None, fx=1 / cell, fy=1 / cell, interpolation=cv2.INTER_AREA)


def diffused(paint: np.ndarray, known: np.ndarray, hole: np.ndarray, cell: int) -> np.ndarray:
    """The hole in the blurred colours around it. It is far quicker than `inpaint`, but plain."""
    size = max(1, paint.shape[1] // cell), max(1, paint.shape[0] // cell)
    weight = (cv2.resize(known, size, interpolation=cv2.INTER_AREA) == 255).astype(np.float32)
    weight = (
        weight if weight.any() else cv2.resize(known, size) / np.float32(255) + np.float32(1e-3)
    )
    colours = spread(cv2.resize(paint, size).astype(np.float32), np.minimum(weight, 1))
    return cv2.copyTo(
        cv2.resize(cv2.convertScaleAbs(colours), paint.shape[1::-1]), hole, paint.copy()
    )


def inpaint(
    paint: np.ndarray,
    known: np.ndarray,
    hole: np.ndarray,
    side: float,
    lent: np.ndarray | None = None,
) -> np.ndarray:
    """RGBA `paint` with the `hole` filled, by pieces of about `side` pixels from the `known` part.

    Pixels in neither mask are ignored. If a mask is `lent`, pieces are taken from that instead.
    """
    cell, (height, width) = max(1, round(side / BLOCK)), hole.shape
    if cv2.countNonZero(hole) > MOST_PIECES * (STEP * cell) ** 2:
        return diffused(paint, known, hole, 4)
    rims = [(BLOCK * cell, BLOCK * cell + -length % cell) for length in (height, width)]
    whole = np.pad(paint, [*rims, (0, 0)])
    lent = known if lent is None else lent
    seen, usable, wanted = (_shrunk(np.pad(mask, rims), cell) for mask in (known, lent, hole))
    fits = cv2.erode(
        (usable == 255).view(np.uint8), np.ones((BLOCK, BLOCK), np.uint8), None, (0, 0)
    )
    candidates = np.ascontiguousarray(np.argwhere(fits[:-BLOCK, :-BLOCK])[:, ::-1])
    if len(candidates) < (FEWEST_CANDIDATES if cell > 1 else 1):
        return (
            inpaint(paint, known, hole, BLOCK * (cell * 2 // 3), lent)
            if cell > 1
            else diffused(paint, known, hole, 4)
        )
    candidates = candidates[:: 1 + len(candidates) // MOST_CANDIDATES].copy()
    source, cells = whole.copy(), _shrunk(whole, cell).astype(np.float32)
    filled, wanted = (seen == 255).view(np.uint8), (wanted > 0).view(np.uint8)
    guide, used = spread(cells, filled.astype(np.float32)), np.zeros(wanted.shape, np.float32)
    cells[wanted > 0], filled[wanted > 0] = guide[wanted > 0], 0
    weights = filled + np.float32(GUIDANCE) * wanted
    lacking, depth = wanted.copy(), cv2.distanceTransform(1 - filled, cv2.DIST_L2, 3)
    ys, xs = np.mgrid[0 : len(cells) - BLOCK : STEP, 0 : cells.shape[1] - BLOCK : STEP].reshape(
        2, -1
    )
    order, rim = (
        np.argsort(depth[ys + BLOCK // 2, xs + BLOCK // 2], kind="stable"),
        (BLOCK - STEP) // 2,
    )
    for x, y in zip(xs[order].tolist(), ys[order].tolist(), strict=True):
        here = np.s_[y : y + BLOCK, x : x + BLOCK]
        if not lacking[here][rim:-rim, rim:-rim].any():
            continue
        u, v = candidates[_best(cells, weights, x, y, candidates, used)].tolist()
        used[max(0, v - rim) : v + rim + 1, max(0, u - rim) : u + rim + 1] += 1
        piece, met = cells[v : v + BLOCK, u : u + BLOCK].copy(), filled[here].astype(np.float32)
        gap = weighted((cells[here] - piece).clip(-MOST_TINT, MOST_TINT), met)
        tint = weighted(box(box(gap, 5), 5), 1 / (box(box(met, 5), 5) + np.float32(0.02)))
        tint[..., 3] = 0
        share = np.maximum(box(lacking[here], 3) / 4, lacking[here])
        cells[here] += weighted(piece + tint - cells[here], share * wanted[here])
        filled[here], lacking[here], full = filled[here] | wanted[here], 0, (BLOCK * cell,) * 2
        weights[here] = filled[here]
        there = np.s_[y * cell : (y + BLOCK) * cell, x * cell : (x + BLOCK) * cell]
        marks = source[v * cell : (v + BLOCK) * cell, u * cell : (u + BLOCK) * cell]
        share = np.minimum(cv2.resize(share, full) * np.float32(4), 1)
        whole[there] = cv2.blendLinear(
            cv2.add(marks, cv2.resize(tint, full), dtype=cv2.CV_8U), whole[there], share, 1 - share
        )
    inner = whole[rims[0][0] :, rims[1][0] :][:height, :width]
    return cv2.copyTo(np.ascontiguousarray(inner), hole, paint.copy())
