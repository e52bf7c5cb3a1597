"""A keyframe's masks, in the frame and beyond its edge."""

import cv2
import numpy as np

from ...synthesis.levels import ramp
from ...synthesis.motion.flow import pixel_grid

MARGIN = 1 / 6
"""How far beyond the keyframe's edge its paint is continued, as a share of the longer side."""


def through(mask: np.ndarray, field: np.ndarray) -> np.ndarray:
    """A keyframe's mask in the frame. It may be `continued`, and is 0 beyond its edge."""
    rim = (len(mask) - len(field)) // 2
    places = field + pixel_grid(*field.shape[:2]) + np.float32(rim)
    return cv2.remap(mask, places, None, cv2.INTER_LINEAR)  # pyright: ignore


def continued(mask: np.ndarray, silhouette: np.ndarray) -> np.ndarray:
    """A mask with a margin all round, into which it runs on where the edge cuts the subject."""
    rim = round(MARGIN * max(mask.shape))
    cut = np.zeros_like(mask)
    for side in (np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]):
        cut[side] = np.maximum(cut[side], silhouette[side].max())
    inner = np.pad(np.ones_like(mask), rim)
    fading = ramp(np.pad(np.ones_like(mask), rim, "linear_ramp"), 0, 0.6)
    return np.pad(mask, rim, "edge") * np.maximum(np.pad(cut, rim, "edge") * fading, inner)
