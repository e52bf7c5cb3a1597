"""Finding the canvas's pixels in photos."""

from functools import cached_property

import cv2
import numpy as np

from ...media.pictures.images import Size, resize, shrink
from ...media.pictures.rects import Rect
from ...synthesis.motion.flow import remap

SOFT_PER_MM = 1.6
"""A photo is halved for as long as that leaves it this many pixels a millimetre."""


def _scaled(positions: np.ndarray, size: Size, to: Size) -> np.ndarray:
    zoom = np.divide(to, size)
    return cv2.transform(positions, np.column_stack([np.diag(zoom), zoom / 2 - 0.5]))


class Rectifier:
    """For photos of one size, while the sheet lies still."""

    def __init__(self, positions: np.ndarray, size: Size, per_mm: float) -> None:
        self.positions = positions
        """(H, W, 2): where in the photo each pixel of the canvas lies."""
        self.visible = cv2.inRange(positions, np.zeros(2), np.subtract(size, 1.0))
        y, x = np.array(positions.shape[:2]) // 2
        stride = float(np.linalg.norm(positions[y, x + 1] - positions[y, x]))
        self.fine_size, self.fine_positions = size, positions
        if stride > 2:  # Sampling sparsely would alias the printer's halftone and keep the noise.
            self.fine_size = round(size[0] * 1.4 / stride), round(size[1] * 1.4 / stride)
            self.fine_positions = _scaled(positions, size, self.fine_size)
        halvings = int(np.log2(max(1.0, stride * per_mm / SOFT_PER_MM)))
        self.soft_size = max(1, size[0] >> halvings), max(1, size[1] >> halvings)
        self._size = size

    def in_soft(self, positions: np.ndarray) -> np.ndarray:
        """Where (h, w, 2) places in the photo lie in `Shot.soft`."""
        return _scaled(positions, self._size, self.soft_size)


class Shot:
    """One photo, of which only what is asked for is rectified."""

    def __init__(self, photo: np.ndarray, rectifier: Rectifier) -> None:
        self.photo, self.rectifier = photo, rectifier

    @cached_property
    def _fine(self) -> np.ndarray:
        return resize(self.photo, self.rectifier.fine_size)

    @cached_property
    def soft(self) -> np.ndarray:
        """The photo at about two pixels a millimetre."""
        return shrink(self.photo, self.rectifier.soft_size)

    @cached_property
    def whole(self) -> np.ndarray:
        return remap(self._fine, self.rectifier.fine_positions)

    def rect(self, rect: Rect) -> np.ndarray:
        return remap(self._fine, self.rectifier.fine_positions[rect])

    def at(self, y: np.ndarray, x: np.ndarray) -> np.ndarray:
        """The colours at pixels of the canvas, given as two 2D arrays."""
        return remap(self._fine, self.rectifier.fine_positions[y, x])
