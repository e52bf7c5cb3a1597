"""Drawing an RGBA picture through a coarse field, over another, in one pass at full size."""

import cv2
import numpy as np

from ..jit import exact_kernel, unsigned
from ..parallel import in_strips
from ..runs import RUN
from .pixel_runs import blend_run

FARTHEST = 2.0**20
"""Pixels. Holding every number within this keeps each read inside the source."""
NEAR = np.ones((3, 3), np.uint8)
NO_GAIN, NO_TINT = np.zeros((0, 0), np.float32), np.zeros(0, np.float32)


@exact_kernel
def _spans(opacity: np.ndarray, width: int) -> np.ndarray:
    """For each row of cells, the pixels between which it or a row beside it shows anything."""
    rows, columns = opacity.shape
    spans = np.zeros((rows, 2), np.int64)
    for j in range(rows):
        spans[j, 0] = width
    for j in range(rows):
        first, stop = 0, columns
        while first < stop and not opacity[j, first] > 0:
            first += 1
        while first < stop and not opacity[j, stop - 1] > 0:
            stop -= 1
        for near in range(max(j - 1, 0), min(j + 2, rows) if first < stop else 0):
            spans[near, 0] = min(spans[near, 0], max(first - 1, 0) * width // columns)
            spans[near, 1] = max(spans[near, 1], min(stop + 1, columns) * width // columns)
    return spans


@exact_kernel
def _fine(value: np.float32) -> np.float32:
    """In 256ths."""
    return np.float32(256) * value if abs(value) < FARTHEST else np.float32(0)


@exact_kernel
def _stretch(
    out: np.ndarray, cells: np.ndarray, left: np.ndarray, share: np.ndarray, start: int, stop: int
) -> None:
    """Interpolate a row of cells at each pixel from `start` to `stop`."""
    for x in range(unsigned(start), unsigned(stop)):
        a, b = cells[left[x]], cells[left[x] + unsigned(1)]
        out[x] = a + share[x] * (b - a)


@exact_kernel
def _draw(
    out: np.ndarray, source: np.ndarray, shifts: np.ndarray, opacity: np.ndarray, gain: np.ndarray,
    tint: np.ndarray, box: tuple[int, int, int, int], snap: int,
) -> None:  # fmt: skip
    (left, top, width, height), (rows, columns) = box, opacity.shape
    before, share = np.empty(width, np.uint64), np.empty(width, np.float32)
    for x in range(width):
        at = min(max((x + 0.5) * columns / width - 0.5, 0.0), columns - 1)
        before[x], share[x] = int(at), at - int(at)
    spans, cells = _spans(opacity, width), np.zeros((4, columns + 1), np.float32)
    planes = np.zeros((4, 2, width + RUN), np.float32)  # The last run reads past the end.
    planes[3], tail, stretched = 256, np.zeros((1, RUN), np.uint32), -1
    for y in range(max(0, -top), min(height, len(out) - top)):
        at = min(max((y + 0.5) * rows / height - 0.5, 0.0), rows - 1)
        upper, lower, t = int(at), min(int(at) + 1, rows - 1), np.float32(at - int(at))
        start = max(spans[upper, 0], spans[lower, 0], -left)
        stop = min(spans[upper, 1], spans[lower, 1], out.shape[1] - left)
        if start >= stop:
            continue
        for j in range(max(upper, stretched + 1), lower + 1):
            for i in range(columns):
                cells[0, i], cells[1, i] = _fine(shifts[j, i, 0]), _fine(shifts[j, i, 1])
                cells[2, i] = _fine(opacity[j, i])
            for i in range(columns if len(gain) else 0):
                cells[3, i] = _fine(gain[j, i])
            for c in range(4 if len(gain) else 3):
                _stretch(planes[c, j & 1], cells[c], before, share, spans[j, 0], spans[j, 1])
        stretched, upper, lower = lower, upper & 1, lower & 1
        row, whole = (top + y) * out.shape[1] + left, stop - (stop - start) % RUN
        for x in range(start, whole, RUN):
            blend_run(out, row + x, source, planes, upper, lower, t, x, y, snap, tint)
        for x in range(whole, stop):
            tail[0, x - whole] = out[top + y, left + x]
        blend_run(tail, 0, source, planes, upper, lower, t, whole, y, snap, tint)
        for x in range(whole, stop):
            out[top + y, left + x] = tail[0, x - whole]


def words(picture: np.ndarray) -> np.ndarray:
    """(H, W) uint32: a view of a contiguous RGBA picture."""
    return picture.view(np.uint32).reshape(picture.shape[:2])


def draw_through(
    out: np.ndarray, source: np.ndarray, shifts: np.ndarray, opacity: np.ndarray,
    gain: np.ndarray | None = None, box: tuple[int, int, int, int] | None = None, snap: int = 0,
    tint: np.ndarray | None = None,
) -> None:  # fmt: skip
    """Lay `source` over `out`. The small (h, w) float32 fields are stretched over the `box`.

    That is a left, top, width and height, and is all of `out` by default. `shifts` lead from the
    box's own pixels to the source's. An opacity may run past 0 and 1, for an edge that is sharper
    than the field's cells. With each step of `snap`, more pixels are plain copies. `tint` is a
    further gain for each of red, green and blue.
    """
    if not (out.flags.c_contiguous and source.flags.c_contiguous):
        raise ValueError("Both pictures must be contiguous.")
    if min(source.shape[:2]) < 2:
        return
    left, top, width, height = map(int, box or (0, 0, out.shape[1], out.shape[0]))
    tint = tint if tint is not None else NO_TINT if gain is None else np.ones(3)
    fields = shifts, opacity, NO_GAIN if gain is None else gain, tint
    shifts, opacity, gains, tints = (np.ascontiguousarray(each, np.float32) for each in fields)

    def strip(first: int, stop: int) -> None:
        box = left, top - first, width, height
        _draw(words(out)[first:stop], words(source), shifts, opacity, gains, tints, box, snap)

    in_strips(strip, len(out), out.shape[1])


def shaded(picture: np.ndarray, gain: np.ndarray) -> np.ndarray:
    """An RGBA picture, changed in place by a small (h, w) float32 gain."""
    still = np.zeros((*gain.shape, 2), np.float32)
    draw_through(picture, picture, still, cv2.dilate((gain != 1).view(np.uint8), NEAR), gain)
    return picture
