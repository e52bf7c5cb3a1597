"""Reading a painting from a region of the screen that shows just its canvas."""

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import resize, size_of
from ...synthesis.motion.flow import grey
from ..colour.paint import departure, painted_mask

WIDTH_MM = 200
"""The thresholds for paper serve here too, taking the canvas to be this wide."""
LEAST_FAMILIAR = 0.3
HIDDEN = "The chosen region does not show the canvas: bring it back, or choose the region again."


class ScreenCanvas:
    def __init__(self, trust_first: bool = False) -> None:
        self._trust, self.advice = trust_first, ""
        self._taken: np.ndarray | None = None

    def observe(self, shot: np.ndarray, keyframe: Keyframe) -> tuple[np.ndarray, np.ndarray] | None:
        """The painting and its mask, if they changed."""
        if self._taken is not None and np.array_equal(shot, self._taken):
            self.advice = ""
            return None
        size = size_of(keyframe.frame)
        picture, per_mm = resize(shot, size), max(2.0, size[0] / WIDTH_MM)
        # Another window in front, or a zoom, changes nearly everything at once. A brush does not.
        familiar = max(
            (departure(picture, known, per_mm) < 6).mean()
            for known in (keyframe.composite(), keyframe.frame)
        )
        if familiar < LEAST_FAMILIAR and not self._trust:
            self.advice = HIDDEN
            return None
        self._trust, self._taken, self.advice = False, shot, ""
        mask = painted_mask(picture, keyframe.frame, per_mm)
        return (picture, mask) if mask.any() or keyframe.painted else None


def snap_to_canvas(shot: np.ndarray, box: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """Move a dragged (2, 2) box onto the frame that it roughly holds. No drag is exact."""
    (left, top), (right, bottom) = box
    if min(right - left, bottom - top) < 16:
        raise WetpaintError("That region is too small: drag across the whole canvas.")
    known, size = grey(frame), np.array(size_of(frame))
    scale = (box[1] - box[0]) / size
    motion = np.array([[scale[0], 0, left], [0, scale[1], top]], np.float32)
    stop = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 40, 1e-5)
    try:
        for blur in (21, 3):
            _, motion = cv2.findTransformECC(
                known,
                grey(shot),
                motion,
                cv2.MOTION_AFFINE,
                stop,
                np.ones(shot.shape[:2], np.uint8),
                blur,
            )
    except cv2.error:
        return box
    snapped = np.array([(-0.5, -0.5, 1), (*(size - 0.5), 1)]) @ motion.T + 0.5
    return snapped if np.abs(snapped - box).max() < 0.06 * (right - left) else box
