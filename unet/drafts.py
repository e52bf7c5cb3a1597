"""What a network makes of a frame, and the picture that comes of it."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..media.paintings.alpha import blend
from ..media.pictures.images import size_of

RIM = 4
"""Pixels added around a frame, where the convolutions' zero padding would draw a line."""
COVERAGE_GAIN = 170
"""Levels of opacity for each unit of the logit."""


@dataclass(frozen=True, eq=False)
class Draft:
    """The network's answer, at the size that its layers work at."""

    paint: np.ndarray
    """RGBA. Alpha is 255 where the artist has painted such things, and 0 where they left them."""
    gain: np.ndarray | None = None
    """(h, w) float32: how much of the frame's finer detail shows in the paint."""

    def enlarged(self, frame: np.ndarray, small: np.ndarray) -> np.ndarray:
        """RGBA at the size of the frame, from which the network's `small` input was made."""
        size = size_of(frame)
        paint = self.paint if size == size_of(self.paint) else cv2.resize(self.paint, size)
        if self.gain is None:
            return paint
        coarse = cv2.resize(cv2.extractChannel(small, 1), size)
        detail = cv2.subtract(cv2.extractChannel(frame, 1), coarse, dtype=cv2.CV_32F)
        detail = cv2.multiply(detail, cv2.resize(self.gain, size), dtype=cv2.CV_16S)
        return cv2.add(paint, cv2.merge([detail, detail, detail, 0 * detail]), dtype=cv2.CV_8U)


def on_video(paint: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """RGB: RGBA paint, with the plain frame where nothing is painted."""
    return blend(cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB), frame, cv2.extractChannel(paint, 3))
