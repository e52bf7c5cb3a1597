"""A shadow that lies on a sheet's only photo, as the photographer's does.

It is told from grey paint as an arm is: it comes in over the white margin.
"""

import cv2
import numpy as np

from ...synthesis.masks import Mask, disc, grown, regions_touching, shrunk, where
from ..colour.paint import strongest_channel
from .overview import Overview

DEPTHS = 0.3, 0.93
"""The shares of the light that a shadow leaves."""
TINT = 0.11
"""Its channels differ by no more than this share. What lights a shadow has a colour of its own."""
STEEPEST = 0.1
"""The change in its share over two millimetres. Paint has a harder edge."""
LEAST_MM2 = 150
"""Of the margin."""
LEAP_MM, SAME_DEPTH = 45, 0.07
"""It goes on beyond paint that is no wider than the first, if it is as deep there."""
ALIKE = 0.02
"""Two shares that differ by less are of one light."""


def _bridged(values: np.ndarray, known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Down each column, from one known place to the next, and how far that can be believed."""
    rows, last = np.arange(len(known))[:, None], len(known) - 1
    above = np.maximum.accumulate(np.where(known, rows, 0))
    below = np.minimum.accumulate(np.where(known, rows, last)[::-1])[::-1]
    start, end = (np.take_along_axis(values, each[..., None], 0) for each in (above, below))
    length = np.maximum(below - above, 1)[..., None]
    unlike = np.abs(end - start).mean(axis=2, keepdims=True) + ALIKE
    return start + (end - start) * (rows - above)[..., None] / length, 1 / (length * unlike) ** 2


def _under_paint(shares: np.ndarray, known: Mask) -> np.ndarray:
    """A shadow goes on under paint along its own edges, and so the way whose ends agree."""
    values = np.where(known[..., None], cv2.blur(shares, (3, 3)), 1)
    down, say = _bridged(values, known > 0)
    across, other = (each.swapaxes(0, 1) for each in _bridged(values.swapaxes(0, 1), known.T > 0))
    return cv2.blur(((say * down + other * across) / (say + other)).astype(np.float32), (3, 3))


def shadow_on(page: np.ndarray, bare: np.ndarray, overview: Overview) -> np.ndarray | None:
    """(h, w, 3): the share of the light that reaches each place, if a shadow lies on the picture.

    Both are overviews: the light-corrected view, and the sheet as it was printed.
    """
    shares = cv2.medianBlur(cv2.divide(page + np.float32(2), bare + np.float32(2)), 3)
    level = shares.mean(axis=2)
    slope = cv2.morphologyEx(level, cv2.MORPH_GRADIENT, disc(1))
    tint = (strongest_channel(shares) + strongest_channel(-shares)) / level
    in_view = overview.page & where(overview.visible)
    usable = in_view & ~grown(overview.ink, 1)
    usable[overview.caption] = 0
    plain = shrunk(where((tint < TINT) & (slope < STEEPEST) & (level > DEPTHS[0])), 1) & usable
    shade = plain & where(level < DEPTHS[1])
    margin = shade & ~grown(overview.inside, 2)
    # Grey paint may stray on to the margin too, but stops short of the page's edge.
    rim = margin & ~shrunk(in_view, 5)
    margin = regions_touching(grown(margin, 3) | ~usable & overview.page, rim) & margin
    if np.count_nonzero(margin) < LEAST_MM2:
        return None
    depth = np.percentile(level[margin > 0], 15)
    shade &= where(level > depth - SAME_DEPTH)
    shadow = regions_touching(shade, grown(margin, 6))
    near = where(cv2.distanceTransform(~(shadow | margin), cv2.DIST_L2, 3) < LEAP_MM)
    alike = shade & near & where(np.abs(level - depth) < SAME_DEPTH)
    soft = grown(plain & ~shade, 1)  # Its rim fades into the light.
    shadow |= regions_touching(regions_touching(shade, alike, LEAST_MM2 / 3), soft, 10)
    if not (shadow & overview.inside).any():
        return None
    return _under_paint(np.minimum(shares, 1), shadow | margin | plain & ~shade)
