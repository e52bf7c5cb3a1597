"""The sitter's own small features, as light and shade on the carried paint."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.drawing import NEAR, draw_through, shaded
from ...synthesis.motion.flow import grey
from ...synthesis.motion.parts import enlarged_part, part_where
from ..tracking.tracker import Tracker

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
    return cv2.subtract(lighter, darker, dtype=cv2.CV_32F) / 128


def shade(paint: np.ndarray, small: np.ndarray, tracker: Tracker, likeness: float) -> None:
    """Give RGBA paint what the faces show and the photo did not, such as a frown.

    People act through their rig, so they take only the `likeness` beyond 1, and softly.
    """
    if not any(each.subjects or likeness > 1 for each in tracker.shares):
        return
    size, whole = size_of(small), 1 - tracker.torn
    gains = np.ones(small.shape[:2], np.float32)
    for follower, share in tracker.shares.items() if likeness else ():
        for layer in follower.subjects:
            weight = cv2.blur(follower.judge.face * layer.owned * share * whole, (3, 3))
            if part := part_where(weight > 0.02, size):
                photo = follower.key.rgba.copy()
                near = cv2.dilate(weight, np.ones((13, 13), np.uint8)) * np.float32(999)
                draw_through(photo, follower.key.rgba, 2 * layer.shown, near)
                change = _changes(small[part], photo[part]) * (likeness * layer.presence)
                gains[part] += change * enlarged_part(weight, size, part)
        if likeness > 1 and (people := follower.people):
            faces = cv2.erode(people.known * (1 - people.made_up), NEAR)
            weight = cv2.blur(faces * share * whole, (3, 3))
            if part := part_where(weight > 0.02, size):
                change = cv2.blur(_changes(small[part], follower.judge.expected[part]), (3, 3))
                gains[part] += change * (likeness - 1) * enlarged_part(weight, size, part)
    shaded(paint, gains.clip(*GAINS))
