"""A painting with its holes filled and its edges continued, ready to be drawn through fields."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import where
from ...synthesis.motion.drawing import NEAR, draw_through
from ...synthesis.motion.fields import length
from ...synthesis.motion.parts import changed_part, with_rim

CRISPNESS = 0.03
"""Mixing neighbouring pixels dulls the grain. This much of the Laplacian puts it back."""
EXACT = 0.01
"""A shift of fewer pixels than this is none."""

Box = tuple[int, int, int, int]
"""Left, top, width and height."""


@dataclass(frozen=True, eq=False)
class Fill:
    """What is added to a painting, within a box that may reach beyond it."""

    corner: tuple[int, int]
    paint: np.ndarray
    """RGBA."""
    hole: np.ndarray
    """255 where that stands in for the painting."""

    def scaled(self, zoom: np.ndarray) -> "Fill":
        """For the painting at another size."""
        (left, top), size = (
            np.rint(zoom * self.corner).astype(int).tolist(),
            np.rint(zoom * size_of(self.hole)).clip(2).astype(int).tolist(),
        )
        return Fill((left, top), cv2.resize(self.paint, size), where(cv2.resize(self.hole, size)))

    def under(self, painting: np.ndarray, blank: int | None = None) -> np.ndarray:
        """The box of a painting, with the hole in this paint, or else at the level `blank`."""
        fill = self.paint if blank is None else np.full_like(self.paint, blank)
        return cv2.copyTo(fill, self.hole, window(painting, (*self.corner, *size_of(self.hole))))


def window(picture: np.ndarray, box: Box) -> np.ndarray:
    """A copy of a box of a picture, whose edge is repeated where the box runs over it."""
    left, top, width, height = box
    rows = np.arange(top, top + height).clip(0, len(picture) - 1)
    columns = np.arange(left, left + width).clip(0, picture.shape[1] - 1)
    inner = picture[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    before = min(max(0, -top), height - len(inner)), min(max(0, -left), width - inner.shape[1])
    after = height - len(inner) - before[0], width - inner.shape[1] - before[1]
    return cv2.copyMakeBorder(inner, before[0], after[0], before[1], after[1], cv2.BORDER_REPLICATE)


class Texture:
    def __init__(self, fill: Fill, crisp: bool = True) -> None:
        self.fill, self.paint = fill, np.zeros_like(fill.paint)
        self.crisp = np.zeros_like(self.paint) if crisp else None

    def repaint(self, painting: np.ndarray, blank: int | None = None) -> None:
        paint = self.fill.under(painting, blank)
        if self.crisp is not None and (part := changed_part(self.paint, paint, 1)):
            side, (outer, inner) = -CRISPNESS, with_rim(part, size_of(paint), 1)
            kernel = np.array([[0, side, 0], [side, 1 - 4 * side, side], [0, side, 0]])
            self.crisp[part] = cv2.filter2D(paint[outer], -1, kernel)[inner]
        self.paint = paint

    def draw(self, out: np.ndarray, shifts: np.ndarray, opacity: np.ndarray) -> None:
        """`shifts` are in the picture's pixels. Where they are zero, it is the very painting."""
        moving = cv2.dilate(where(length(shifts) > EXACT), NEAR)
        shifts = cv2.transform(shifts, np.column_stack([np.eye(2), np.negative(self.fill.corner)]))
        if self.crisp is None or not moving.any():
            return draw_through(out, self.paint, shifts, opacity)
        resting = where((opacity >= 1) & (moving == 0))
        if not resting.any():
            return draw_through(out, self.crisp, shifts, opacity)
        draw_through(out, self.crisp, shifts, opacity * (cv2.erode(resting, NEAR) == 0))
        draw_through(out, self.paint, shifts, resting * np.float32(2 / 255))
