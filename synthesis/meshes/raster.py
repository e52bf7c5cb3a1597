"""Finding the nearest of a solid's triangles at each pixel, and what its corners say there."""

import numpy as np

from ..jit import kernel, unsigned
from ..parallel import spread
from .scanlines import area_of, from_the_top, rows_of, slopes, span_of

BAND = 32


@kernel
def _cover(
    corners: np.ndarray, faces: np.ndarray, near: np.ndarray, share: int, shares: int
) -> None:
    height, width = faces.shape
    for face in range(len(corners)):
        at = corners[face]
        area = area_of(at)
        if not abs(area) > 0:
            continue
        origin, across, down = slopes(at, at[0, 2], at[1, 2], at[2, 2], area)
        order = from_the_top(at)
        top, bottom = rows_of(at, order, 0, height)
        for y in range(top, bottom):
            start, stop = span_of(at, order, y, width) if y // BAND % shares == share else (0, 0)
            for x in range(start, stop):
                nearness, row, column = origin + across * x + down * y, unsigned(y), unsigned(x)
                if nearness > near[row, column]:
                    near[row, column], faces[row, column] = nearness, face


def rasterize(corners: np.ndarray, size: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """The nearest triangle at each pixel, or -1, and one over its depth.

    `corners` is (F, 3, 3) float32: x, y, and one over the depth.
    """
    faces, near = np.full(size[::-1], -1, np.int32), np.zeros(size[::-1], np.float32)
    spread(_cover, faces.size, corners, faces, near)
    return faces, near


@kernel
def _interpolate(
    corners: np.ndarray, faces: np.ndarray, values: np.ndarray, out: np.ndarray, share: int,
    shares: int,
) -> None:  # fmt: skip
    for y in range(share, len(faces), shares):
        for x in range(faces.shape[1]):
            if faces[unsigned(y), unsigned(x)] < 0:
                continue
            at = unsigned(faces[unsigned(y), unsigned(x)])
            x0, y0 = corners[at, 0, 0], corners[at, 0, 1]
            ax, ay = corners[at, 1, 0] - x0, corners[at, 1, 1] - y0
            bx, by = corners[at, 2, 0] - x0, corners[at, 2, 1] - y0
            a, b = (x - x0) * by - (y - y0) * bx, (y - y0) * ax - (x - x0) * ay
            rest = (np.float64(ax) * by - np.float64(ay) * bx - a - b) * corners[at, 0, 2]
            a, b = a * corners[at, 1, 2], b * corners[at, 2, 2]
            scale = 1 / (rest + a + b)
            for k in range(values.shape[2]):
                total = rest * values[at, 0, k] + a * values[at, 1, k] + b * values[at, 2, k]
                out[unsigned(y), unsigned(x), k] = total * scale


def interpolate(corners: np.ndarray, faces: np.ndarray, values: np.ndarray) -> np.ndarray:
    """(H, W, n) float32 from the corners' (F, 3, n) values, true to perspective."""
    out = np.zeros((*faces.shape, values.shape[2]), np.float32)
    spread(_interpolate, faces.size, corners, faces, np.ascontiguousarray(values, np.float32), out)
    return out


@kernel
def sample_cells(
    uv: np.ndarray, faces: np.ndarray, step: int, left: int, top: int, shape: tuple[int, int]
) -> tuple[np.ndarray, np.ndarray]:
    """(H, W, 2) values for cells of one or two pixels, each from a pixel that a triangle covers.

    Also a mask of the cells that have one. Both have `shape`, with the pixels at `left`, `top`.
    """
    cells, covered = np.zeros((shape[0], shape[1], 2), np.float32), np.zeros(shape, np.uint8)
    for y in range(len(faces) - 1, -1, -1):
        row = unsigned((y + top) // step)
        for x in range(faces.shape[1] - 1, -1, -1):
            down, across = unsigned(y), unsigned(x)
            if faces[down, across] >= 0:
                column = unsigned((x + left) >> step - 1)
                cells[row, column, 0] = uv[down, across, 0]
                cells[row, column, 1], covered[row, column] = uv[down, across, 1], 255
    return cells, covered


@kernel
def anchors(faces: np.ndarray, reach: int) -> np.ndarray:
    """(H, W, 3) int16: x and y of about the nearest covered pixel, and its squared distance.

    That is over `reach` squared where there is none so near.
    """
    height, width = faces.shape
    out = np.zeros((height, width, 3), np.int16)
    for y in range(height):
        for x in range(width):
            out[y, x, 0], out[y, x, 1], out[y, x, 2] = x, y, (faces[y, x] < 0) * (reach**2 + 1)
    for way in (1, -1):
        for j in range(height):
            y = j if way > 0 else height - 1 - j
            for i in range(width):
                x = i if way > 0 else width - 1 - i
                for v, u in ((y, x - way if i else x), (y - way if j else y, x)):
                    row, column = unsigned(v), unsigned(u)
                    if out[row, column, 2] <= reach**2 and out[unsigned(y), unsigned(x), 2]:
                        across, down = out[row, column, 0], out[row, column, 1]
                        gap = (across - x) ** 2 + (down - y) ** 2
                        if gap < out[y, x, 2]:
                            out[y, x, 0], out[y, x, 1], out[y, x, 2] = across, down, gap
    return out
