"""Holding back the shine of wet paint."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import grown, where
from ...synthesis.motion.flow import grey

BRIGHTER_THAN_PAPER = 1.2
"""No paint is whiter than the paper by this much, so anything that is must be a reflection."""


def without_glare(
    picture: np.ndarray, raw: np.ndarray, paper: np.ndarray, known: np.ndarray, per_mm: float
) -> np.ndarray:
    """The corrected `picture`, with reflections replaced by `known` changed as their rims are.

    `raw` is the picture before correction, and `paper` a small image of bare paper's level in it.
    """
    small = tuple(max(1, round(side / per_mm)) for side in size_of(picture))
    white, seen = cv2.resize(grey(paper), small), cv2.resize(cv2.blur(grey(raw), (3, 3)), small)
    core = ((seen > white * BRIGHTER_THAN_PAPER) | ((seen > 252) & (white < 240))).astype(np.uint8)
    if not core.any():
        return picture
    core = np.maximum(core, grown(core, 3) * (seen > white))
    # A larger highlight has a wider halo.
    halo = grown(core, 2) | where(cv2.GaussianBlur(core.astype(np.float32), (0, 0), 4.5) > 0.03)
    change = cv2.addWeighted(cv2.resize(picture, small), 0.5, cv2.resize(known, small), -0.5, 128)
    change = cv2.resize(cv2.inpaint(change, halo, 2, cv2.INPAINT_NS), size_of(picture))
    filled = cv2.addWeighted(known, 1, change, 2, -256)
    return cv2.copyTo(filled, cv2.resize(halo, size_of(picture)), picture.copy())
