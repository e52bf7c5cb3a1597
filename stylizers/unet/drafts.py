"""What a network makes of a frame, and the picture that comes of it."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import size_of


@dataclass(frozen=True, eq=False)
class Draft:
    """The network's answer, at the size that its layers work at."""

    colours: np.ndarray
    coverage: np.ndarray
    """(h, w) uint8: 255 where the artist has painted such things, 0 where they left them bare."""
    gain: np.ndarray | None = None
    """(h, w) float32: how much of the frame's finer detail shows in the paint."""


def finish(frame: np.ndarray, small: np.ndarray, draft: Draft) -> np.ndarray:
    """Enlarge a draft to the frame's size, with the plain frame where nothing is painted."""
    size = size_of(frame)
    paint = cv2.resize(draft.colours, size)
    if draft.gain is not None:
        coarse = cv2.resize(cv2.extractChannel(small, 1), size)
        detail = cv2.subtract(cv2.extractChannel(frame, 1), coarse, dtype=cv2.CV_32F)
        detail = cv2.multiply(detail, cv2.resize(draft.gain, size), dtype=cv2.CV_16S)
        paint = cv2.add(paint, cv2.merge([detail] * 3), dtype=cv2.CV_8U)
    if draft.coverage.min() == 255:
        return paint
    opacity = cv2.resize(draft.coverage, size) * np.float32(1 / 255)
    return cv2.blendLinear(paint, frame, opacity, 1 - opacity)
