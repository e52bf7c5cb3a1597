"""How well a photo shows a sheet, in terms that hold across cameras, distances and light."""

import cv2
import numpy as np

from ...synthesis.motion.flow import grey
from .markers import Markers

SIDE, RIM, SAMPLED = 70, 8, 12
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], np.float32) * SIDE + RIM


def _steepness(patch: np.ndarray) -> float:
    """Along the worse axis, since a shake blurs only one.

    Noise adds shallow steps, and lowers it.
    """
    black, white = np.percentile(patch, [10, 90])
    steps = [np.abs(np.diff(patch, axis=axis)) for axis in (0, 1)]
    return min(float((s**2).sum() / (s.sum() + 1)) for s in steps) / max(white - black, 20)


def clarity(photo: np.ndarray, markers: Markers) -> float:
    """From 0 to about 1: the share of a marker's contrast that a seventieth of its side takes."""
    found = []
    for corners in markers.corners[:: max(1, len(markers) // SAMPLED)].astype(np.float32):
        onto = cv2.getPerspectiveTransform(corners, SQUARE)
        patch = cv2.warpPerspective(photo, onto, (SIDE + 2 * RIM,) * 2)
        found.append(_steepness(grey(patch).astype(np.float32)))
    return float(np.median(found))
