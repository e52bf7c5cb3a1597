"""Finding the fingers that hold a sheet, on an overview of its page.

A finger crosses both white lanes, outside the markers and inside them. Paint often strays into the
inner one, so a finger's hue is taken from the outer.
"""

import cv2
import numpy as np

from ...synthesis.masks import Mask, closed, grown, regions_touching, shrunk, where
from .overview import Overview

NOT_PAPER, LANE_MM, REACH_MM, CLEARANCE_MM = 200, 5, 32, 3
CROSSING_MM = 28
"""From the outer lane to the inner, for a finger that lies aslant."""
NAIL_MM, LEAST_SKIN_MM2 = 16, 12
"""The widest nail, and the least of a finger that shows in the outer lane."""
SAME_HUE, SKIN_EDGE = 0.035, 0.06
"""Differences in a channel's share. A thin strip of skin takes on some of what lies beside it."""


def _hues(page: np.ndarray) -> np.ndarray:
    """Each channel's share, which a finger keeps from its lit side to its shaded one."""
    levels = page + np.float32(12)
    return levels / levels.sum(axis=2, keepdims=True)


def _skin_hue(samples: np.ndarray) -> np.ndarray:
    """A finger's shadow may be larger than the finger, but it is grey. So may a glove be."""
    coloured = samples[np.ptp(samples, axis=1) > SKIN_EDGE]
    return np.median(coloured if len(coloured) >= LEAST_SKIN_MM2 else samples, axis=0)


def _broad(mask: Mask) -> Mask:
    """The parts that are as broad as a finger."""
    return grown(shrunk(closed(mask, 1), 3), 3)


def _finger(base: Mask, inner: Mask, hues: np.ndarray, paper: np.ndarray) -> Mask:
    """`base` is its part in the outer lane, and `inner` all that covers the inner one."""
    hue = _skin_hue(hues[base > 0])
    unlike = np.abs(hues - hue).max(axis=2)
    if np.ptp(hue) < SAME_HUE:  # A grey glove, or a shadow, has the paper's hue.
        unlike[paper] = 1
    alike = _broad(where(unlike < SAME_HUE))
    crossing = regions_touching(alike & grown(base, CROSSING_MM), base)
    skin = crossing | regions_touching(alike & grown(inner & crossing, REACH_MM), crossing)
    # A painted nail has a hue of its own, and lies between two strips of skin.
    strips = regions_touching(where(unlike < SKIN_EDGE) & grown(skin, NAIL_MM), skin)
    between = _broad(closed(strips, NAIL_MM / 2) & ~strips)
    finger = skin | regions_touching(between, grown(skin, 2))
    return finger if (finger & inner).any() else np.zeros_like(finger)


def fingers_on(page: np.ndarray, overview: Overview) -> Mask:
    lanes = overview.page & where(overview.visible) & ~grown(overview.ink | overview.inside, 1)
    lanes[overview.caption] = 0
    hues = _hues(page)
    paper = (page.min(axis=2) >= NOT_PAPER) & (np.ptp(hues, axis=2) < SAME_HUE)
    covered = where(~paper) & lanes
    near = grown(overview.inside, LANE_MM)
    outer = shrunk(covered & ~near, 1)
    found = np.zeros_like(outer)
    count, labels = cv2.connectedComponents(grown(outer, 2))
    for label in range(1, count):
        found |= _finger(where(labels == label) & outer, covered & near, hues, paper)
    return grown(closed(found, 4), CLEARANCE_MM)
