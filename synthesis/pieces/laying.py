"""Drawing the lattice's pieces over carried paint, at any size. Pixels are RGBA words."""

import numpy as np

from ..jit import Records, inline, kernel
from .lattice import UNLAID, agree, cos_sin
from .piece_runs import BLUE, GREEN, MOST_PIECES, OPACITY, RED, ROW, WEIGHT, U, V, piece_run

COS, SIN = WEIGHT, OPACITY


@kernel
def in_pixels(nodes: Records, spacing: int, zoom: float) -> np.ndarray:
    """(rows, columns, 7): each node's place in paint that is so many times the guides' size, its
    tint, and its turn. A piece that is upright lies on whole pixels, and so is copied exactly.
    """
    rows, columns = nodes.shape
    maps = np.zeros((rows, columns, 7), np.float32)
    for row in range(rows):
        for column in range(columns):
            node = nodes[row, column]
            if node.settled == UNLAID:
                continue
            across = zoom * (node.u - column * spacing)
            down = zoom * (node.v - row * spacing)
            if node.angle == 0:
                across, down = np.floor(across + 0.501), np.floor(down + 0.501)
            own = maps[row, column]
            own[U] = across + (column * spacing + 0.5) * zoom - 0.5
            own[V] = down + (row * spacing + 0.5) * zoom - 0.5
            own[RED], own[GREEN], own[BLUE] = node.red, node.green, node.blue
            own[COS], own[SIN] = cos_sin(node.angle)
    return maps


@inline
def _extended(own: np.ndarray, across: float, down: float) -> tuple[float, float]:
    u = own[U] + own[COS] * across - own[SIN] * down
    v = own[V] + own[SIN] * across + own[COS] * down
    return u, v


@inline
def _group(
    nodes: Records, maps: np.ndarray, row: int, column: int, side: float, zoom: float,
    groups: np.ndarray,
) -> int:  # fmt: skip
    """Number the piece of each of four nodes, or give it -1. Returns how many there are."""
    count = 0
    for k in range(4):
        i, j = row + k // 2, column + k % 2
        groups[k] = -1
        if nodes[i, j].settled == UNLAID:
            continue
        for other in range(k):
            m, n = row + other // 2, column + other % 2
            if groups[other] >= 0 and groups[k] < 0:
                x, y = _extended(maps[m, n], (j - n) * side, (i - m) * side)
                u, v = maps[i, j, U] / zoom, maps[i, j, V] / zoom
                if agree(u, v, nodes[i, j].angle, x / zoom, y / zoom, nodes[m, n].angle):
                    groups[k] = groups[other]
        if groups[k] < 0:
            groups[k] = count
            count += 1
    return count


@inline
def _fill(
    planes: np.ndarray, piece: int, maps: np.ndarray, opacity: np.ndarray, row: int, column: int,
    side: float, groups: np.ndarray,
) -> None:  # fmt: skip
    """At a node of another piece, it is continued from the nearest of its own."""
    for k in range(4):
        own = k
        for flip in (3, 2, 1, 0):
            own = k ^ flip if groups[k ^ flip] == piece else own
        there = maps[row + own // 2, column + own % 2]
        u, v = _extended(there, (k % 2 - own % 2) * side, (k // 2 - own // 2) * side)
        planes[piece, U, k] = 256 * u
        planes[piece, V, k] = 256 * v
        for channel in (RED, GREEN, BLUE):
            planes[piece, channel, k] = there[channel]
        planes[piece, WEIGHT, k] = own == k
        planes[piece, OPACITY, k] = opacity[row + k // 2, column + k % 2]
    for n in range(OPACITY + 1):
        plane = planes[piece, n]
        plane[3] += plane[0] - plane[1] - plane[2]
        plane[1] -= plane[0]
        plane[2] -= plane[0]


@inline
def _first_pixel(node: int, spacing: int, zoom: float, side: int) -> int:
    return min(int(np.ceil((node * spacing + 0.5) * zoom - 0.5)), side) if node else 0


@kernel
def lay(
    out: np.ndarray, paint: np.ndarray, nodes: Records, maps: np.ndarray, opacity: np.ndarray,
    spacing: int, zoom: float, first_row: int, last_row: int,
) -> None:  # fmt: skip
    """Between these rows of nodes, whose `maps` are `in_pixels`. Alpha stays as it is.

    Within one piece, its nodes' places are interpolated, so it bends and stays sharp. Between
    pieces their paint is, over a narrow seam.
    """
    height, width = out.shape
    planes = np.empty((MOST_PIECES, OPACITY + 1, 4), np.float32)
    groups = np.empty(4, np.int64)
    side = zoom * spacing
    step = np.float32(1 / side)
    if min(width, paint.shape[1]) < ROW or len(paint) < 2:  # Too small for a run to read.
        return
    for row in range(first_row, last_row):
        top = _first_pixel(row, spacing, zoom, height)
        bottom = _first_pixel(row + 1, spacing, zoom, height)
        for column in range(nodes.shape[1] - 1):
            upper = max(opacity[row, column], opacity[row, column + 1])
            if max(upper, opacity[row + 1, column], opacity[row + 1, column + 1]) <= 0:
                continue
            count = _group(nodes, maps, row, column, side, zoom, groups)
            for piece in range(count):
                _fill(planes, piece, maps, opacity, row, column, side, groups)
            left = _first_pixel(column, spacing, zoom, width)
            right = _first_pixel(column + 1, spacing, zoom, width) if count else left
            for x in range(left, right, ROW):
                at = min(x, width - ROW)
                start = np.float32(((at + 0.5) / zoom - 0.5) / spacing - column)
                for y in range(top, bottom, 2):
                    down = np.float32(((y + 0.5) / zoom - 0.5) / spacing - row)
                    piece_run(
                        out, y * width + at, x - at, right - at, paint, planes, count, start, step,
                        down, width if y + 1 < bottom else 0,
                    )  # fmt: skip
