"""The chunks that mend a torn live picture. Each is a point that travels with the scene and shows
one of the paintings through a whole-pixel shift; each pixel belongs to its nearest chunk."""

import numpy as np

from ..jit import Records, clamp, inline, kernel, nearest, sample, scramble

CHUNK = np.dtype(
    [
        ("x", "f4"),
        ("y", "f4"),
        ("slot", "i4"),  # Which painting, or -1 for none yet.
        ("dx", "i4"),  # The shift from the picture into the painting.
        ("dy", "i4"),
        ("rest_x", "f4"),  # Motion that has not yet added up to a whole pixel.
        ("rest_y", "f4"),
        ("needed", "i4"),  # 1 in or beside a tear.
        ("settled", "f4"),  # The least guide error since the chunk was chosen.
        ("tries", "i4"),  # Searches left before it settles.
        ("shape", "i4"),
        ("fade", "f4"),  # The share still shown of the painting that it has just left.
        ("old_slot", "i4"),
        ("old_dx", "i4"),
        ("old_dy", "i4"),
    ],
    align=True,
)
CROWDED, LONELY = 0.45, 0.8
"""In spacings: a chunk this near an older one goes, and a gap this wide gets a new one."""
NEIGHBOURS = 8


@kernel
def advect(chunks: Records, flow: np.ndarray, scale: float) -> None:
    """Carry chunks along with the scene. `flow` leads from this frame to the one before."""
    for n in range(len(chunks)):
        chunk = chunks[n]
        back_x, back_y = sample(flow, (chunk.x + 0.5) / scale - 0.5, (chunk.y + 0.5) / scale - 0.5)
        chunk.rest_x += scale * back_x
        chunk.rest_y += scale * back_y
        step_x, step_y = nearest(chunk.rest_x), nearest(chunk.rest_y)
        chunk.rest_x -= step_x
        chunk.rest_y -= step_y
        chunk.x -= step_x
        chunk.y -= step_y
        chunk.dx += step_x
        chunk.dy += step_y
        chunk.old_dx += step_x
        chunk.old_dy += step_y


@inline
def _closest(
    chunks: Records, heads: np.ndarray, links: np.ndarray, x: float, y: float, spacing: float
) -> tuple[int, float]:
    column, row = int(x / spacing) + 1, int(y / spacing) + 1
    best, least = -1, 1e9
    for j in range(row - 1, row + 2):
        for i in range(column - 1, column + 2):
            n = heads[j, i]
            while n >= 0:
                distance = (chunks[n].x - x) ** 2 + (chunks[n].y - y) ** 2
                if distance < least:
                    best, least = int(n), distance
                n = links[n]
    return best, np.sqrt(least) / spacing


@inline
def _file(chunks: Records, heads: np.ndarray, links: np.ndarray, n: int, spacing: float) -> None:
    column, row = int(chunks[n].x / spacing) + 1, int(chunks[n].y / spacing) + 1
    links[n], heads[row, column] = heads[row, column], n


@kernel
def respace(old: Records, height: int, width: int, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """Thin out crowded chunks and fill gaps with copies of the nearest. Rigid motion changes few.

    Also returns (N, NEIGHBOURS) indices: a chunk from each cell around, or else its own index.
    """
    rows, columns = int(height / spacing) + 1, int(width / spacing) + 1
    chunks = np.zeros(len(old) + rows * columns, CHUNK)
    heads = np.full((rows + 2, columns + 2), -1, np.int32)
    links, count = np.empty(len(chunks), np.int32), 0
    for n in range(len(old)):
        x, y = old[n].x, old[n].y
        inside = 0 <= x <= width - 1 and 0 <= y <= height - 1
        if inside and _closest(chunks, heads, links, x, y, spacing)[1] >= CROWDED:
            chunks[count] = old[n]
            _file(chunks, heads, links, count, spacing)
            count += 1
    for j in range(rows):
        for i in range(columns):
            jitter = scramble(i, j, 1)
            x = clamp(int((i + 0.3 + (jitter & 255) / 640) * spacing), width)
            y = clamp(int((j + 0.3 + (jitter >> 8 & 255) / 640) * spacing), height)
            parent, distance = _closest(chunks, heads, links, x, y, spacing)
            if distance < (LONELY if len(old) else CROWDED):
                continue
            if parent >= 0:
                chunks[count] = chunks[parent]
            else:
                chunks[count].slot = -1
            chunks[count].x, chunks[count].y, chunks[count].shape = x, y, jitter >> 16
            _file(chunks, heads, links, count, spacing)
            count += 1
    neighbours = np.empty((count, NEIGHBOURS), np.int32)
    for n in range(count):
        column, row = int(chunks[n].x / spacing), int(chunks[n].y / spacing)
        for k in range(NEIGHBOURS):
            cell = k + (k >= 4)
            other = heads[row + cell // 3, column + cell % 3]
            neighbours[n, k] = other if other >= 0 else n
    return chunks[:count], neighbours


@inline
def support(chunks: Records, around: np.ndarray, n: int, slot: int, dx: int, dy: int) -> float:
    """From 0 to 1: how many of chunk `n`'s neighbours would join it without a seam."""
    total = 0
    for k in range(NEIGHBOURS):
        other = chunks[around[n, k]]
        total += around[n, k] != n and other.slot == slot and other.dx == dx and other.dy == dy
    return total / NEIGHBOURS


@inline
def move(chunks: Records, n: int, slot: int, dx: int, dy: int) -> None:
    """Show another piece of painting from now on, through a short cross-fade."""
    chunk = chunks[n]
    if chunk.slot == slot and chunk.dx == dx and chunk.dy == dy:
        return
    if chunk.slot >= 0 and chunk.fade < 0.5:
        chunk.fade, chunk.old_slot, chunk.old_dx, chunk.old_dy = 1, chunk.slot, chunk.dx, chunk.dy
    chunk.slot, chunk.dx, chunk.dy = slot, dx, dy
    chunk.rest_x = chunk.rest_y = 0
