"""Colours that a keyframe's photo has nowhere. They belong to something new, such as a mug."""

import cv2
import numpy as np
import scipy  # Its parts load when they are first used.

from ...synthesis.levels import ramp

STEP = 8
"""Levels to a bin."""
LIGHTS = 0.5, 0.7, 0.85, 1.0, 1.2, 1.45
"""Any of the photo's colours may come into so much more or less light."""
LEAST_COUNT = 3
"""Pixels. Fewer are noise, or an edge's mixture."""
NOVEL = 28.0, 44.0
"""Levels from the nearest colour that is known."""
MOST_NOVEL = 0.25
"""With a larger share of the frame new, it is the light that has changed."""


class Gamut:
    def __init__(self, photo: np.ndarray) -> None:
        side = 256 // STEP
        known = np.zeros(side**3, bool)
        for light in LIGHTS:
            known |= np.bincount(_bins(photo * light).ravel(), minlength=side**3) >= LEAST_COUNT
        gaps = np.asarray(scipy.ndimage.distance_transform_edt(~known.reshape(side, side, side)))
        levels = 255 * ramp(STEP * gaps.reshape(side, -1).astype(np.float32), *NOVEL)
        self._novelty = cv2.Mat(levels.reshape(side, side, side), wrap_channels=False)

    def levels(self, picture: np.ndarray, gain: np.ndarray) -> np.ndarray:
        """uint8: how novel, for an RGB picture whose light is `gain` times the photo's."""
        relit = cv2.transform(picture, np.diag(1 / gain))
        return cv2.calcBackProject([relit], [0, 1, 2], self._novelty, [0, 256] * 3, 1)

    def novelty(self, frame: np.ndarray, gain: np.ndarray) -> np.ndarray:
        """The same from 0 to 1, for a whole frame."""
        found = self.levels(frame, gain) / np.float32(255)
        return found if found.mean() < MOST_NOVEL else np.zeros_like(found)


def _bins(colours: np.ndarray) -> np.ndarray:
    red, green, blue = np.moveaxis(np.minimum(colours, 255).astype(np.int32) // STEP, -1, 0)
    return (red * (256 // STEP) + green) * (256 // STEP) + blue
