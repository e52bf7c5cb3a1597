"""A painting with its holes filled and its edges continued, ready to be drawn through fields."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import size_of
from ..media.pictures.rects import Rect, rect_where, whole_of, with_rim
from ..synthesis.masks import where
from ..synthesis.motion.drawing import NEAR, draw_through
from ..synthesis.motion.fields import length

CRISPNESS = 0.03
"""Mixing neighbouring pixels dulls the grain. This much of the Laplacian puts it back."""
SPREAD = 8
"""Small pixels over which paint is spread past its edge."""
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
        if (zoom == 1).all():
            return self
        (left, top) = np.rint(zoom * self.corner).astype(int).tolist()
        size = np.rint(zoom * size_of(self.hole)).clip(2).astype(int).tolist()
        return Fill((left, top), cv2.resize(self.paint, size), where(cv2.resize(self.hole, size)))


def paint_and_mask(key: Keyframe, scale: float) -> np.ndarray:
    """RGBA, with paint spread a little past its edge, so that mixing draws in no bare paper.

    `scale` is the picture's size over the small frame's.
    """
    paint, mask = key.painting, key.mask
    if key.opaque:
        return cv2.cvtColor(paint, cv2.COLOR_RGB2RGBA)
    reach = (round(SPREAD * scale) | 1,) * 2
    weight = cv2.cvtColor(cv2.blur(mask, reach), cv2.COLOR_GRAY2RGB)
    total = cv2.blur(cv2.bitwise_and(paint, paint, mask=mask), reach)
    spread = cv2.copyTo(cv2.divide(total, weight, scale=255), weight, key.frame.copy())
    paint = cv2.cvtColor(cv2.copyTo(paint, mask, spread), cv2.COLOR_RGB2RGBA)
    return cv2.insertChannel(cv2.GaussianBlur(mask, (3, 3), 0), paint, 3)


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
        """It paints on the fill's own pixels, outside the hole, since those are many."""
        self.fill = fill
        self.paint = fill.paint
        self.crisp = np.empty_like(self.paint) if crisp else None

    def _own(self, rect: Rect, painting: np.ndarray) -> Rect:
        """Where a part of the painting lies here. Its edge runs on."""
        axes = zip(rect, self.fill.corner[::-1], painting.shape, self.paint.shape, strict=False)
        rows, columns = (
            slice(
                min(max(span.start - corner, 0), own) if span.start else 0,
                min(max(span.stop - corner, 0), own) if span.stop < side else own,
            )
            for span, corner, side, own in axes
        )
        return rows, columns

    def repaint(
        self, painting: np.ndarray, behind: np.ndarray | None = None, rect: Rect | None = None
    ) -> None:
        """From a painting, or a `rect` of it. Holes show the fill, or else what is `behind`."""
        rows, columns = own = self._own(rect or whole_of(painting), painting)
        fill, (left, top) = self.fill.paint[own], self.fill.corner
        if not fill.size:
            return
        box = left + columns.start, top + rows.start, *size_of(fill)
        if behind is not None and behind.ndim == 3:
            fill[:] = window(behind, box)
        elif behind is not None:
            cv2.insertChannel(window(behind, box), fill, 3)
        cv2.copyTo(window(painting, box), cv2.bitwise_not(self.fill.hole[own]), fill)
        if self.crisp is not None:
            own, side = with_rim(own, size_of(self.paint), 1)[0], -CRISPNESS
            outer, inner = with_rim(own, size_of(self.paint), 1)
            kernel = np.array([[0, side, 0], [side, 1 - 4 * side, side], [0, side, 0]])
            self.crisp[own] = cv2.filter2D(self.paint[outer], -1, kernel)[inner]

    def lay_out(self, out: np.ndarray, shifts: np.ndarray, needed: np.ndarray) -> None:
        """As the lowest layer of a picture. It is bent only in the cells that are `needed`."""
        left, top = self.fill.corner
        moving = cv2.dilate((length(shifts) > EXACT).view(np.uint8), NEAR)
        opacity = moving * needed
        if rect := rect_where(opacity < 1, size_of(out)):
            np.copyto(out[rect], self.paint[-top:, -left:][rect])
        if cv2.hasNonZero(moving):
            texture = self.paint if self.crisp is None else self.crisp
            draw_through(out, texture, self._in_box(shifts), opacity)

    def _in_box(self, shifts: np.ndarray) -> np.ndarray:
        return cv2.transform(shifts, np.column_stack([np.eye(2), np.negative(self.fill.corner)]))

    def draw(self, out: np.ndarray, shifts: np.ndarray, opacity: np.ndarray) -> None:
        """`shifts` are in the picture's pixels. Where they are zero, it is the very painting."""
        moving = cv2.dilate(where(length(shifts) > EXACT), NEAR)
        shifts = self._in_box(shifts)
        if self.crisp is None or not moving.any():
            return draw_through(out, self.paint, shifts, opacity)
        resting = where((opacity >= 1) & (moving == 0))
        if not resting.any():
            return draw_through(out, self.crisp, shifts, opacity)
        draw_through(out, self.crisp, shifts, opacity * (cv2.erode(resting, NEAR) == 0))
        draw_through(out, self.paint, shifts, resting * np.float32(2 / 255))
