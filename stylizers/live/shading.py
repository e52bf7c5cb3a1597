"""The sitter's own small features, as light and shade on the carried paint."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.flow import grey
from ...synthesis.motion.parts import enlarged_part, part_where, warped_part
from ..tracking.tracker import Tracker

_TONES = ((np.log(np.arange(256) + 24) - np.log(24)) * 100).round().astype(np.uint8)
FAINTEST = 6
"""In hundredths of log brightness. Less than this is noise, or a slight misalignment."""
NEAR = np.ones((3, 3), np.uint8)


def _features(image: np.ndarray) -> np.ndarray:
    tones = cv2.LUT(grey(image), _TONES)
    return cv2.addWeighted(tones, 1, cv2.blur(cv2.blur(tones, (9, 9)), (9, 9)), -1, 128)


def shading(small: np.ndarray, tracker: Tracker, likeness: float) -> np.ndarray:
    """Gains in 128ths: what the faces show and the photo did not, such as a gaze or a frown."""
    size, whole = size_of(small), 1 - tracker.torn
    gains = np.full(small.shape[:2], 128, np.uint8)
    for follower, share in tracker.shares.items() if likeness else ():
        for layer in follower.subjects:
            weight = cv2.blur(follower.judge.face * layer.owned * share * whole, (3, 3))
            if not (part := part_where(weight > 0.02, size)):
                continue
            ours = _features(small[part])
            theirs = _features(warped_part(follower.key.small, layer.shown, part))
            lighter = np.maximum(cv2.subtract(ours, cv2.dilate(theirs, NEAR)), FAINTEST)
            darker = np.maximum(cv2.subtract(cv2.erode(theirs, NEAR), ours), FAINTEST)
            change = cv2.subtract(lighter, darker, dtype=cv2.CV_32F)
            change *= enlarged_part(weight, size, part) * (likeness * layer.presence)
            gains[part] = (gains[part] + change + 0.5).clip(30, 220)
    return gains


def shade(picture: np.ndarray, gains: np.ndarray) -> None:
    if part := part_where(gains != 128, size_of(picture)):
        gains = cv2.cvtColor(enlarged_part(gains, size_of(picture), part), cv2.COLOR_GRAY2RGB)
        picture[part] = cv2.multiply(picture[part], gains, scale=1 / 128)
