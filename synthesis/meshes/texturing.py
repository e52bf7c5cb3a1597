"""Drawing a picture on flat triangles, through a matte. A pixel's centre has whole coordinates."""

import numpy as np

from ..jit import exact_kernel, inline, signed, unsigned

EDGE = 2.5
"""How many times sharper than its matte an edge is drawn."""
EXACT = 0.01
"""A triangle whose corners are all within this many pixels of whole shifts is copied."""
DEEP = 1 << 24
"""The least word of a matte whose fourth channel is not 0: all around it is wholly opaque."""
LARGEST = 1e5
"""Pixels. A triangle that reaches further is the result of some error."""


@inline
def _mixed(a: int, b: int, share: int) -> int:
    """Two RGBA words, with `share` 256ths of the second."""
    even = ((a & 0xFF00FF) * (256 - share) + (b & 0xFF00FF) * share + 0x800080) >> 8 & 0xFF00FF
    odd = (a >> 8 & 0xFF00FF) * (256 - share) + (b >> 8 & 0xFF00FF) * share + 0x800080
    return even | odd & 0xFF00FF00


@inline
def _sampled(image: np.ndarray, u: int, v: int) -> int:
    """At a place in 256ths of a pixel. The edge runs on."""
    u, v = min(max(u, 0), 256 * image.shape[1] - 257), min(max(v, 0), 256 * image.shape[0] - 257)
    x, y, one = unsigned(u >> 8), unsigned(v >> 8), unsigned(1)
    upper = _mixed(signed(image[y, x]), signed(image[y, x + one]), u & 255)
    lower = _mixed(signed(image[y + one, x]), signed(image[y + one, x + one]), u & 255)
    return _mixed(upper, lower, v & 255)


@inline
def _crossing(corners: np.ndarray, upper: int, lower: int, y: int) -> float:
    """Two triangles get the very same number for the edge that they share."""
    (x0, y0), (x1, y1) = corners[upper], corners[lower]
    return x0 + (y - y0) * ((x1 - x0) / (y1 - y0))


@inline
def _slopes(
    corners: np.ndarray, a: float, b: float, c: float, area: float
) -> tuple[float, float, float]:
    """A value that the corners have, at the origin and for each pixel across and down."""
    (x0, y0), (x1, y1), (x2, y2) = corners[0], corners[1], corners[2]
    across = ((b - a) * (y2 - y0) - (c - a) * (y1 - y0)) / area
    down = ((c - a) * (x1 - x0) - (b - a) * (x2 - x0)) / area
    return a - across * x0 - down * y0, across, down


@exact_kernel
def draw_triangles(
    out: np.ndarray, plain: np.ndarray, crisp: np.ndarray, matte: np.ndarray, to_matte: np.ndarray,
    corners: np.ndarray, places: np.ndarray, outer: np.ndarray, inner: float, opacity: float,
) -> None:  # fmt: skip
    """In their order. All pictures are (h, w) RGBA words, and at least two pixels each way.

    `corners` in `out` show `places` in the texture, and both are (F, 3, 2) float64. The texture is
    `crisp` wherever pixels must be mixed. `to_matte` is a scale and a shift for x and then for y.
    The matte's first channel always counts, its second by the share `inner`, and its third by each
    corner's share in `outer`.
    """
    for n in range(len(corners)):
        at, there = corners[n], places[n]
        area = (at[1, 0] - at[0, 0]) * (at[2, 1] - at[0, 1]) - (at[2, 0] - at[0, 0]) * (
            at[1, 1] - at[0, 1]
        )
        reach, off = 0.0, 0.0
        for k in range(6):
            shift = there[k >> 1, k & 1] - at[k >> 1, k & 1]
            reach += abs(shift) + abs(at[k >> 1, k & 1])
            off = max(off, abs(shift - np.rint(there[0, k & 1] - at[0, k & 1])))
        if not (abs(area) > 1e-3 and reach < LARGEST):
            continue
        texture = plain if off < EXACT else crisp
        u0, ux, uy = _slopes(at, there[0, 0], there[1, 0], there[2, 0], area)
        v0, vx, vy = _slopes(at, there[0, 1], there[1, 1], there[2, 1], area)
        r0, rx, ry = _slopes(at, outer[n, 0], outer[n, 1], outer[n, 2], area)
        top = 0 if at[0, 1] <= min(at[1, 1], at[2, 1]) else 1 if at[1, 1] <= at[2, 1] else 2
        middle, foot = (top + 1) % 3, (top + 2) % 3
        if at[middle, 1] > at[foot, 1]:
            middle, foot = foot, middle
        for y in range(max(0, int(np.ceil(at[top, 1]))), min(len(out), int(np.ceil(at[foot, 1])))):
            a = _crossing(at, top, foot, y)
            b = (
                _crossing(at, top, middle, y)
                if y < at[middle, 1]
                else _crossing(at, middle, foot, y)
            )
            start, stop = (
                max(0, int(np.ceil(min(a, b)))),
                min(out.shape[1], int(np.ceil(max(a, b)))),
            )
            u, v, row = u0 + ux * start + uy * y, v0 + vx * start + vy * y, out[y]
            # From here on, places are in 65536ths of a pixel.
            s, t = (
                int(65536 * (u * to_matte[0] + to_matte[1])),
                int(65536 * (v * to_matte[2] + to_matte[3])),
            )
            ds, dt = int(65536 * ux * to_matte[0]), int(65536 * vx * to_matte[2])
            p, q, dp, dq = (
                int(65536 * u) + 128,
                int(65536 * v) + 128,
                int(np.rint(65536 * ux)),
                int(np.rint(65536 * vx)),
            )
            for x in range(start, stop):
                column, line = (
                    min(max(s >> 16, 0), matte.shape[1] - 1),
                    min(max(t >> 16, 0), len(matte) - 1),
                )
                word, share = matte[unsigned(line), unsigned(column)], opacity
                if 0 < word < DEEP:
                    soft = _sampled(matte, s >> 8, t >> 8)
                    level = max(
                        soft & 255,
                        (soft >> 8 & 255) * inner,
                        (soft >> 16 & 255) * (r0 + rx * x + ry * y),
                    )
                    share *= min(max((level / 255 - 0.5) * EDGE + 0.5, 0.0), 1.0)
                if word and share > 0:
                    colour = _sampled(texture, p >> 8, q >> 8)
                    row[unsigned(x)] = (
                        colour
                        if share >= 1
                        else _mixed(signed(row[unsigned(x)]), colour, int(256 * share))
                    )
                s, t, p, q = s + ds, t + dt, p + dp, q + dq
