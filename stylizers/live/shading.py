"""What a face shows and its photo did not, as light and shade on the carried paint."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...media.pictures.rects import enlarged_rect, rect_where
from ...rendering.items import Shade
from ...synthesis.motion.drawing import NEAR
from ...synthesis.motion.flow import grey
from ...tracking.poses import Tracked
from ...tracking.scene import Scene

_TONES = ((np.log(np.arange(256) + 24) - np.log(24)) * 100).round().astype(np.uint8)
FAINTEST = 6
"""In hundredths of log brightness. Less than this is noise, or a slight misalignment."""
GAINS = 0.23, 1.72
"""Beyond these, paint would be plain black or white."""


def _features(image: np.ndarray) -> np.ndarray:
    tones = cv2.LUT(grey(image), _TONES)
    return cv2.addWeighted(tones, 1, cv2.blur(cv2.blur(tones, (9, 9)), (9, 9)), -1, 128)


def _changes(small: np.ndarray, photo: np.ndarray) -> np.ndarray:
    ours, theirs = _features(small), _features(photo)
    lighter = np.maximum(cv2.subtract(ours, cv2.dilate(theirs, NEAR)), FAINTEST)
    darker = np.maximum(cv2.subtract(cv2.erode(theirs, NEAR), ours), FAINTEST)
    return cv2.blur(cv2.subtract(lighter, darker, dtype=cv2.CV_32F), (2, 2)) / 128


def shade_of(scene: Scene, tracked: Tracked, faithfulness: float) -> Shade | None:
    """A frown, or a pet's blink.

    People act through their rig, so they take any only above the middle of `faithfulness`.
    """
    pose, size, strength = tracked.lead, size_of(scene.small), 4 * faithfulness**2
    if pose.features is not None:
        weight = pose.features * strength
    elif pose.skin is not None and strength > 1:
        weight = cv2.erode(pose.skin, NEAR) * (strength - 1)
    else:
        return None
    weight = cv2.blur(weight * tracked.shares[0] * (1 - pose.torn), (3, 3))
    if not (rect := rect_where(weight > 0.02, size)):
        return None
    gains = np.ones(size[::-1], np.float32)
    change = _changes(scene.small[rect], pose.expected[rect])
    gains[rect] += change * enlarged_rect(weight, size, rect)
    return Shade(gains.clip(*GAINS))
