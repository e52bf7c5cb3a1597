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
REACHES, NOTHING = (1.5, 4, 10, 30), 0.003
"""Millimetres over which it is carried on under paint, each where the last finds less than the
second's share of bare paper."""


def _spread(values: np.ndarray, known: Mask) -> np.ndarray:
    weight = known / np.float32(255)
    out = np.ones_like(values)
    for reach in REACHES[::-1]:
        total = cv2.GaussianBlur(values * weight[..., None], (0, 0), reach)
        share = cv2.GaussianBlur(weight, (0, 0), reach)[..., None]
        out = (total + NOTHING * out) / (share + NOTHING)
    return out


def shadow_on(page: np.ndarray, bare: np.ndarray, overview: Overview) -> np.ndarray | None:
    """(h, w, 3): the share of the light that reaches each place, if a shadow lies on the picture.

    Both are overviews: the light-corrected view, and the sheet as it was printed.
    """
    shares = cv2.medianBlur(cv2.divide(page + np.float32(2), bare + np.float32(2)), 3)
    level = shares.mean(axis=2)
    slope = cv2.morphologyEx(level, cv2.MORPH_GRADIENT, disc(1))
    tint = (strongest_channel(shares) + strongest_channel(-shares)) / level
    usable = overview.page & overview.visible & ~grown(overview.ink, 1)
    usable[overview.caption] = 0
    plain = shrunk(where((tint < TINT) & (slope < STEEPEST) & (level > DEPTHS[0])), 1) & usable
    shade = plain & where(level < DEPTHS[1])
    margin = shade & ~grown(overview.inside, 2)
    # Grey paint may stray on to the margin too, but stops short of the page's edge.
    rim = margin & ~shrunk(overview.page & overview.visible, 5)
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
    return _spread(np.minimum(shares, 1), shadow | margin | plain & ~shade)
