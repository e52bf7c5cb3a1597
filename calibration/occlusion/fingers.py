"""Finding the fingers that hold a sheet, on an overview of its page.

A finger crosses both white lanes, outside the markers and inside them. Spilt paint seldom does.
"""

import cv2
import numpy as np

from ...synthesis.masks import Mask, closed, grown, regions_touching, shrunk, where
from .overview import Overview

NOT_PAPER, LANE_MM, REACH_MM, CLEARANCE_MM = 200, 5, 32, 3
SAME_HUE = 0.035


def _hues(page: np.ndarray) -> np.ndarray:
    """Each channel's share, which a finger keeps from its lit side to its shaded one."""
    levels = page + np.float32(12)
    return levels / levels.sum(axis=2, keepdims=True)


def fingers_on(page: np.ndarray, overview: Overview) -> Mask:
    lanes = overview.page & where(overview.visible) & ~grown(overview.ink | overview.inside, 1)
    lanes[overview.caption] = 0
    covered = where(page.min(axis=2) < NOT_PAPER) & lanes
    near = grown(overview.inside, LANE_MM)
    outer = shrunk(covered & ~near, 1)
    inner = regions_touching(covered & near, covered & near & grown(outer, 20), 8)
    found, hues = np.zeros_like(inner), _hues(page)
    count, labels = cv2.connectedComponents(grown(inner, 2))
    for label in range(1, count):
        root = where(labels == label) & inner
        alike = np.abs(hues - np.median(hues[root > 0], axis=0)).max(axis=2) < SAME_HUE
        solid = grown(shrunk(closed(where(alike), 1), 3), 3) & grown(root, REACH_MM)
        found |= regions_touching(solid, root) | root
    return grown(closed(found, 4), CLEARANCE_MM)
