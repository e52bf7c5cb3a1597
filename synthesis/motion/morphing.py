"""Passing from one picture to another along their flow, so that no outline shows twice."""

import cv2
import numpy as np

from .fields import resized
from .flow import medium_flow, warp

FLOW_SIDE = 360
"""Pixels along the longer side. At this size the flow follows a head, and not each stroke."""
FLOW_BLUR = 6


def morphed(one: np.ndarray, other: np.ndarray, share: float) -> np.ndarray:
    """RGB or RGBA. At a `share` of 0 it is the one, and at 1 the other."""
    size = one.shape[1], len(one)
    zoom = FLOW_SIDE / max(size)
    small = [cv2.resize(each, None, None, zoom, zoom, cv2.INTER_AREA) for each in (one, other)]
    flow = (medium_flow(*small) - medium_flow(*small[::-1])) / 2
    flow = resized(cv2.GaussianBlur(flow, (0, 0), FLOW_BLUR), size)
    leaving = warp(one, flow * -share)
    coming = warp(other, flow * (1 - share))
    return cv2.addWeighted(leaving, 1 - share, coming, share, 0)
