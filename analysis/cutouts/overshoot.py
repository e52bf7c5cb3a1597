"""Finding a subject's paint outside its silhouette: hair, ears, a hat."""

import cv2
import numpy as np

from ...synthesis.colour_models import colour_bins, log_odds
from ...synthesis.masks import grown, regions_touching, where, without_holes
from ...synthesis.motion.fields import spread

BENEFIT, COST_OF_REACH = 0.9, 1.9
"""In log odds: the benefit of the doubt that paint has right beside the silhouette, and what it
loses by the end of its reach."""
SAME_AS_BEHIND = 16
"""Levels within which paint simply continues the background."""


def painted_subject(
    paint: np.ndarray,
    silhouette: np.ndarray,
    reach: np.ndarray | float,
    others: np.ndarray | None = None,
) -> np.ndarray:
    """The mask of a silhouette, and of RGBA paint within `reach` that is unlike the background's.

    The mask `others` is neither the subject nor the background.
    """
    bins, free = colour_bins(paint), True if others is None else others == 0
    apart, subject = cv2.distanceTransform(~silhouette, cv2.DIST_L2, 3) / (reach + 1), silhouette
    for _ in range(4):
        outside = (subject == 0) & (apart > min(0.3, 0.5 * apart.max())) & free
        odds = log_odds(bins, subject > 0, outside)
        # Far out, a colour must be plainly the subject's. Bare paper never travels.
        evidence = cv2.blur(odds, (3, 3)) + BENEFIT - COST_OF_REACH * apart
        likely = where((evidence > 0) & (paint[..., 3] > 127) & (apart < 1.3) & free) | silhouette
        subject = regions_touching(likely, silhouette)
        subject |= without_holes(subject) & ~without_holes(silhouette)
    return subject


def left_as_background(paint: np.ndarray, subject: np.ndarray, doubtful: np.ndarray) -> np.ndarray:
    """The part of a subject's `doubtful` rim over which the painter carried the background on."""
    outside = ~grown(subject, 1)
    behind = spread(paint.astype(np.float32), outside / np.float32(255))
    alike = where(np.abs(behind - paint).max(axis=2) < SAME_AS_BEHIND) & grown(doubtful, 1)
    return regions_touching(alike | outside, outside) & doubtful if outside.any() else 0 * subject
