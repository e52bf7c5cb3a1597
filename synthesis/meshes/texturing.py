"""Drawing a picture on flat triangles, through a matte. A pixel's centre has whole coordinates."""

import cv2
import numpy as np

from ..jit import clamp, exact_kernel, inline, signed, unsigned
from ..runs import RUN
from .scanlines import area_of, from_the_top, rows_of, slopes, span_of
from .texture_runs import texture_run

EXACT = 0.01
"""A triangle whose corners are all within this many pixels of whole shifts is copied."""
DEEP = 1 << 24
"""The least word of a matte whose fourth channel is not 0: all around it is wholly opaque."""
STRIDE = 2
"""A matte is blurred, so no part of it can lie between two looks this many pixels apart."""
LARGEST = 1e5
"""Pixels. A triangle that reaches further is the result of some error."""


@inline
def _words_along(matte: np.ndarray, s: float, t: float, ds: float, dt: float) -> tuple[int, int]:
    """The least and the greatest word on a line, whose start and extent are in 256ths."""
    least, most = 1 << 32, 0
    count = min(int(max(abs(ds), abs(dt)) / (256 * STRIDE)) + 1, RUN)
    for n in range(count + 1):
        column = min(max(int((s + ds * n / count) / 256 + 0.5), 0), matte.shape[1] - 1)
        row = min(max(int((t + dt * n / count) / 256 + 0.5), 0), len(matte) - 1)
        word = signed(matte[unsigned(row), unsigned(column)])
        least, most = min(least, word), max(most, word)
    return least, most


@inline
def _cover(sums: np.ndarray, to_matte: np.ndarray, there: np.ndarray) -> tuple[bool, bool]:
    """Whether the matte shows anything of a triangle's box, and whether it is solid there."""
    height, width = sums.shape[0] - 1, sums.shape[1] - 1
    left = min(there[0, 0], there[1, 0], there[2, 0]) * to_matte[0] + to_matte[1]
    right = max(there[0, 0], there[1, 0], there[2, 0]) * to_matte[0] + to_matte[1]
    top = min(there[0, 1], there[1, 1], there[2, 1]) * to_matte[2] + to_matte[3]
    bottom = max(there[0, 1], there[1, 1], there[2, 1]) * to_matte[2] + to_matte[3]
    i, j = clamp(int(left) - 1, width), clamp(int(top) - 1, height)
    k, m = clamp(int(right) + 2, width) + 1, clamp(int(bottom) + 2, height) + 1
    shown = sums[m, k, 0] - sums[j, k, 0] - sums[m, i, 0] + sums[j, i, 0]
    deep = sums[m, k, 1] - sums[j, k, 1] - sums[m, i, 1] + sums[j, i, 1]
    return shown > 0, deep == (k - i) * (m - j)


def sums_of(matte: np.ndarray) -> np.ndarray:
    """The summed-area tables of a matte's words that are not 0, and of those that are DEEP."""
    return cv2.integral(cv2.merge([(matte >= least).view(np.uint8) for least in (1, DEEP)]))


@exact_kernel
def draw_triangles(
    out: np.ndarray, plain: np.ndarray, crisp: np.ndarray, matte: np.ndarray, sums: np.ndarray,
    to_matte: np.ndarray, corners: np.ndarray, uv: np.ndarray, outer: np.ndarray, inner: float,
    opacity: float, upper: int, lower: int,
) -> None:  # fmt: skip
    """In their order. All pictures are (h, w) RGBA words, and at least two pixels each way.

    `corners` in `out` show `uv` in the texture, and both are (F, 3, 2) float64. The texture is
    `crisp` wherever pixels must be mixed. `to_matte` is a scale and a shift for x and then for y.
    The matte's first channel always counts, its second by the share `inner`, and its third by each
    corner's share in `outer`. `sums` are its `sums_of`. Only the rows from `upper` to before
    `lower` are touched.
    """
    tail, real, share = np.zeros((1, RUN), np.uint32), np.float32, round(256 * opacity)
    share = min(max(share, 0), 256)
    for n in range(len(corners)):
        at, there = corners[n], uv[n]
        area = area_of(at)
        reach, off = 0.0, 0.0
        for k in range(6):
            shift = there[k >> 1, k & 1] - at[k >> 1, k & 1]
            reach += abs(shift) + abs(at[k >> 1, k & 1])
            off = max(off, abs(shift - np.rint(there[0, k & 1] - at[0, k & 1])))
        if not (abs(area) > 1e-3 and reach < LARGEST):
            continue
        shown, filled = _cover(sums, to_matte, there)
        if not shown:
            continue
        texture = plain if off < EXACT else crisp
        u0, ux, uy = slopes(at, there[0, 0], there[1, 0], there[2, 0], area)
        v0, vx, vy = slopes(at, there[0, 1], there[1, 1], there[2, 1], area)
        r0, rx, ry = slopes(at, outer[n, 0], outer[n, 1], outer[n, 2], area)
        ds, dt = 256 * ux * to_matte[0], 256 * vx * to_matte[2]
        steps = real(256 * ux), real(256 * vx), real(ds), real(dt), real(rx)
        order = from_the_top(at)
        top, bottom = rows_of(at, order, upper, lower)
        for y in range(top, bottom):
            start, stop = span_of(at, order, y, out.shape[1])
            for x in range(start, stop, RUN):
                u, v, count = u0 + ux * x + uy * y, v0 + vx * x + vy * y, min(stop - x, RUN)
                s, t = 256 * (u * to_matte[0] + to_matte[1]), 256 * (v * to_matte[2] + to_matte[3])
                least = most = DEEP
                if not filled:
                    least, most = _words_along(matte, s, t, ds * (count - 1), dt * (count - 1))
                if not most:
                    continue
                starts = real(256 * u), real(256 * v), real(s), real(t), real(r0 + rx * x + ry * y)
                first, solid = y * out.shape[1] + x, least >= DEEP
                if first + RUN <= lower * out.shape[1]:
                    texture_run(
                        out, first, count, texture, matte, solid, starts, steps, inner, share
                    )
                    continue
                for k in range(count):  # A whole run would pass the strip's end.
                    tail[0, k] = out[y, x + k]
                texture_run(tail, 0, count, texture, matte, solid, starts, steps, inner, share)
                for k in range(count):
                    out[y, x + k] = tail[0, k]
