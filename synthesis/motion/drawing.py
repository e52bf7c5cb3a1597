"""Drawing an RGBA picture through a coarse field, over another, in one pass at full size."""

import cv2
import numpy as np

from ..jit import exact_kernel
from .pixel_runs import RUN, blend_run


@exact_kernel
def _draw(
    out: np.ndarray, source: np.ndarray, planes: np.ndarray, spans: np.ndarray, left: int, top: int,
    first: int, stop: int, rows: float, snap: int,
) -> None:  # fmt: skip
    """`spans` are the columns of each row of the planes between which anything shows."""
    last, tail = planes.shape[1] - 1, np.zeros(RUN, np.uint32)
    for y in range(first, stop):
        at = min(max((y + 0.5) * rows - 0.5, 0.0), last)
        upper, lower, t = int(at), min(int(at) + 1, last), np.float32(at - int(at))
        a = max(min(spans[upper, 0], spans[lower, 0]), -left)
        b = min(max(spans[upper, 1], spans[lower, 1]), out.shape[1] - left)
        if a >= b:
            continue
        row, whole = out[top + y], b - (b - a) % RUN
        for x in range(a, whole, RUN):
            blend_run(row, left + x, source, planes, upper, lower, t, x, y, snap)
        for x in range(whole, b):
            tail[x - whole] = row[left + x]
        blend_run(tail, 0, source, planes, upper, lower, t, whole, y, snap)
        for x in range(whole, b):
            row[left + x] = tail[x - whole]


def words(picture: np.ndarray) -> np.ndarray:
    """(H, W) uint32: a view of a contiguous RGBA picture."""
    return picture.view(np.uint32).reshape(picture.shape[:2])


def draw_through(
    out: np.ndarray, source: np.ndarray, shifts: np.ndarray, opacity: np.ndarray,
    gain: np.ndarray | None = None, box: tuple[int, int, int, int] | None = None, snap: int = 0,
) -> None:  # fmt: skip
    """Lay `source` over `out`. The small (h, w) float32 fields are stretched over the `box`.

    That is a left, top, width and height, and is all of `out` by default. `shifts` lead from the
    box's own pixels to the source's. An opacity may run past 0 and 1, for an edge that is sharper
    than the field's cells. With each step of `snap`, more pixels are plain copies.
    """
    left, top, width, height = box or (0, 0, out.shape[1], out.shape[0])
    rows, columns = opacity.shape
    showing = opacity > 0
    used = np.flatnonzero(showing.any(axis=1))
    if not len(used) or min(source.shape[:2]) < 2:
        return
    planes = np.empty((4, rows, width + RUN), np.float32)  # The last run reads past the end.
    planes[..., width:] = 0
    band = slice(max(0, used[0] - 1), used[-1] + 2)
    for plane, values in zip(planes, (shifts[..., 0], shifts[..., 1], opacity, gain), strict=True):
        if values is None:
            plane[band, :width] = 1
        else:
            cv2.resize(values[band], (width, len(plane[band])), plane[band, :width])
    starts, ends = showing.argmax(axis=1) - 1, columns - showing[:, ::-1].argmax(axis=1) + 1
    spans = (np.column_stack([starts, ends]) * width // columns).clip(0, width)
    spans[~showing.any(axis=1)] = width, 0
    first, stop = max(0, -top), min(height, len(out) - top)
    _draw(words(out), words(source), planes, spans, left, top, first, stop, rows / height, snap)
