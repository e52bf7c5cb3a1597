"""Chunks of brush marks. Each is a point that travels with the scene, and shows the painting's
marks through one shift. So marks move with what they lie on, and are never stretched or blurred.

Lengths are in the pixels of a small picture.
"""

import functools

import cv2
import numpy as np

from ..jit import Records, clamp, inline, kernel, nearest, sample, scramble, signed, unsigned

CHUNK = np.dtype(
    [
        ("x", "f4"),
        ("y", "f4"),
        ("u", "f4"),  # The place in the painting that it shows.
        ("v", "f4"),
        ("settled", "f4"),  # The least cost that it has had there.
        ("shape", "i4"),
        ("fade", "f4"),  # The share still shown of the place that it has just left.
        ("old_u", "f4"),
        ("old_v", "f4"),
    ],
    align=True,
)
CROWDED, LONELY = 0.45, 0.8
"""In spacings: a chunk this near an older one goes, and a gap this wide gets a new one."""
NEIGHBOURS, DRAWS = 8, 64
SHAPES, INDEX_BITS = 32, 16
UNUSABLE = 1000.0


@kernel
def advect(chunks: Records, flow: np.ndarray) -> None:
    """Carry them along with the scene. `flow` is at half the size, and leads back a frame."""
    for n in range(len(chunks)):
        x, y = chunks[n].x / 2 - 0.25, chunks[n].y / 2 - 0.25
        back_x, back_y = sample(flow, x, y)
        back_x, back_y = sample(flow, x - back_x, y - back_y)
        chunks[n].x -= 2 * back_x
        chunks[n].y -= 2 * back_y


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
    """Thin out crowded chunks, and fill gaps with ones that continue the nearest.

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
            new = chunks[count]
            new.x, new.y, new.u, new.v, new.shape = x, y, x, y, jitter >> 16
            if parent >= 0:
                new.u += chunks[parent].u - chunks[parent].x
                new.v += chunks[parent].v - chunks[parent].y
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
def _cost(colours: np.ndarray, x: int, y: int, source: np.ndarray, u: float, v: float) -> float:
    """Of showing a place at a cell. Nine points are compared, so that strokes follow forms."""
    height, width = source.shape[0], source.shape[1]
    column, row = nearest(u / 2 - 0.25), nearest(v / 2 - 0.25)
    if not (0 <= column < width and 0 <= row < height):
        return UNUSABLE
    total = 0
    for j in range(-2, 3, 2):
        for i in range(-2, 3, 2):
            ours = colours[clamp(y + j, height), clamp(x + i, width)]
            theirs = source[clamp(row + j, height), clamp(column + i, width)]
            for c in range(3):
                total += abs(signed(ours[c]) - signed(theirs[c]))
    return total / 27 + source[row, column, 3]


@kernel
def choose(
    chunks: Records, around: np.ndarray, shown: np.ndarray, field: np.ndarray, colours: np.ndarray,
    source: np.ndarray, clean: np.ndarray, stick: float, join: float, seed: int,
) -> None:  # fmt: skip
    """Give each chunk the marks of a like place. All pictures are at half the size.

    A chunk that is not `shown` goes where the `field` has the painting, so it continues that.
    `source` is the painting's broad colours and then a cost, to be matched to `colours`, and
    `clean` lists (N, 2) places to try. A chunk moves once its cost has grown by `stick`, and
    continuing a neighbour is worth `join`.
    """
    height, width = shown.shape
    for n in range(len(chunks)):
        chunk = chunks[n]
        column, row = clamp(int(chunk.x / 2), width), clamp(int(chunk.y / 2), height)
        chunk.fade = max(chunk.fade - 0.25, 0)
        if not shown[row, column]:
            across, down = sample(field, chunk.x / 2 - 0.25, chunk.y / 2 - 0.25)
            chunk.u, chunk.v = chunk.x + 2 * across, chunk.y + 2 * down
            chunk.settled = chunk.fade = 0
            continue
        own = _cost(colours, column, row, source, chunk.u, chunk.v)
        chunk.settled = min(chunk.settled, own)
        if own < chunk.settled + stick or chunk.fade > 0:
            continue
        least, best_u, best_v = own - stick / 2, float(chunk.u), float(chunk.v)
        for k in range(NEIGHBOURS + DRAWS):
            if k < NEIGHBOURS:
                other = chunks[around[n, k]]
                u, v = float(other.u + chunk.x - other.x), float(other.v + chunk.y - other.y)
                cost = _cost(colours, column, row, source, u, v) - join * (around[n, k] != n)
            else:
                place = clean[scramble(n, k, seed) % len(clean)]
                u, v = 2 * place[0] + 0.5, 2 * place[1] + 0.5
                cost = _cost(colours, column, row, source, u, v)
            if cost < least:
                least, best_u, best_v = cost, u, v
        if abs(best_u - chunk.u) + abs(best_v - chunk.v) > 0.01:
            chunk.fade, chunk.old_u, chunk.old_v = 0.75, chunk.u, chunk.v
            chunk.u, chunk.v = best_u, best_v
        chunk.settled = _cost(colours, column, row, source, best_u, best_v)


@functools.lru_cache(8)
def ragged_cones(spacing: float) -> np.ndarray:
    """(SHAPES, side, side) int32 distances that grow unevenly, so that no seam is straight."""
    rng, side = np.random.RandomState(0), 8 * int(np.ceil(3 * spacing / 8))
    distance = np.hypot(*np.meshgrid(*[np.arange(side) - side // 2] * 2))
    wobbles = [cv2.resize(rng.normal(size=(7, 7)), (side, side)) for _ in range(SHAPES)]
    return (16 * distance * (1 + 0.17 * np.clip(wobbles, -2, 2))).astype(np.int32) << INDEX_BITS


@kernel
def owners(chunks: Records, cones: np.ndarray, height: int, width: int) -> np.ndarray:
    """(height, width) uint16: each pixel's nearest chunk, by drawing cones in a depth buffer."""
    side = cones.shape[1]
    depths = np.full((height + side, width + side), 1 << 30, np.int32)
    for n in range(len(chunks)):
        left, top = clamp(nearest(chunks[n].x), width), clamp(nearest(chunks[n].y), height)
        cone, index = cones[chunks[n].shape % len(cones)], np.int32(n)
        for j in range(side):
            row, claims = depths[top + j, left:], cone[j]
            for i in range(unsigned(side)):
                row[i] = min(row[i], np.int32(claims[i] | index))
    return depths[side // 2 : side // 2 + height, side // 2 : side // 2 + width].astype(np.uint16)
