"""What makes a face the sitter's own: their skin, their glasses and beard, and at most all."""

import cv2
import numpy as np

from ...synthesis.levels import ramp
from ...synthesis.masks import square
from ...tracking.people.landmarks import BROWS, EYES, LIPS, width_of
from ...tracking.sitters import regions
from ...tracking.sitters.skin import gains_for, is_coloured

OWN_FROM = 0.1, 0.45
ALL_FROM = 0.55, 1.0
"""Of Likeness. Their skin, glasses and beard come over the first, and then their features."""
FRAMES = 0.16, 0.3
BEARD = 0.68, 0.45
"""Shares of the skin's tone: a line that is so much darker, and a chin that has only so much."""
MOST_SKIN = 0.45
MOST_FEATURES = 0.93
"""How much of either is the sitter's, at the top of Likeness."""
CHEEKS = [(1, 29), (15, 29), (2, 30), (14, 30), (2, 31), (14, 35), (3, 31), (13, 35)]
ALONG = np.linspace(0.3, 0.75, 6)
"""Pairs of landmarks, and the shares of the way between each at which there is skin."""
ABOVE = 0.3, 0.45, 0.6
"""In lengths of the nose: the same for the forehead, over the brows."""
EASING = 0.15


def skin_at(picture: np.ndarray, points: np.ndarray) -> np.ndarray:
    """RGB, by a face's 68 landmarks."""
    brow = points[19:25] + np.multiply.outer(ABOVE, points[27] - points[30])[:, None]
    starts, ends = points[CHEEKS].transpose(1, 0, 2)
    cheeks = starts + np.multiply.outer(ALONG, ends - starts)
    places = np.vstack([*cheeks, *brow]).round().astype(int)
    x, y = places.clip(0, np.subtract(picture.shape[1::-1], 1)).T
    colours = picture[y, x, :3].astype(float)
    outliers = len(colours) // 5
    return colours[np.argsort(colours.sum(axis=1))[outliers:-outliers]].mean(axis=0)


class Complexion:
    """One sitter's."""

    def __init__(self) -> None:
        self._skin: np.ndarray | None = None

    def gains(
        self, frame: np.ndarray, points: np.ndarray, painted: np.ndarray, likeness: float
    ) -> np.ndarray:
        """For red, green and blue: what makes the `painted` skin as light as theirs."""
        seen = skin_at(frame, points)
        self._skin = seen if self._skin is None else self._skin + EASING * (seen - self._skin)
        share = np.interp(likeness, OWN_FROM, (0, 1)) * is_coloured(painted)
        return gains_for(painted, self._skin) ** share


def _features(shape: tuple[int, ...], points: np.ndarray, rim: float) -> np.ndarray:
    mask = np.zeros(shape[:2], np.uint8)
    for part in (*EYES, *BROWS, LIPS, [30, 31, 33, 35]):
        regions.fill(mask, points[part], 255, rim * width_of(points))
    return regions.soft(mask, 0.02 * width_of(points))


def own_marks(tones: np.ndarray, points: np.ndarray, likeness: float) -> np.ndarray | None:
    """uint8: how far the sitter's own face shows, from its grey tones. None for nowhere."""
    marks, whole = (float(np.interp(likeness, ends, (0, 1))) for ends in (OWN_FROM, ALL_FROM))
    if not marks:
        return None
    width = width_of(points)
    skin = skin_at(cv2.merge([tones] * 3), points)[0] + 1
    closed = cv2.morphologyEx(tones, cv2.MORPH_CLOSE, square(round(0.07 * width) | 1))
    frames = ramp(cv2.subtract(closed, tones) / (closed + np.float32(0.25 * skin)), *FRAMES)
    down = points[33] - points[27]
    around_eyes = [*(points[[0, 16]] - 0.45 * down), *(points[[16, 0]] + 0.85 * down)]
    chin = np.vstack([points[3:14], points[[35, 31]]])
    masks = (
        regions.fill(np.zeros_like(tones), np.array(p), 255, 0.08 * width)
        for p in (around_eyes, chin)
    )
    lenses, jaw = (regions.soft(mask, 0.05 * width) for mask in masks)
    beard = ramp(cv2.blur(tones, (3, 3)) / np.float32(skin), *BEARD)
    found = cv2.convertScaleAbs(np.maximum(frames * lenses, beard * jaw), alpha=0.95 * marks)
    found = cv2.subtract(found, _features(tones.shape, points, 0.045))
    if whole:
        features = _features(tones.shape, points, 0.13)
        gain = whole * (MOST_FEATURES - MOST_SKIN)
        found = cv2.max(
            found, cv2.convertScaleAbs(features, alpha=gain, beta=255 * whole * MOST_SKIN)
        )
    return found
