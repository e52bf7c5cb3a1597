"""A painting at the tracker's size, and when each of its cells last changed."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, shrink, size_of, stacked
from ..media.pictures.rects import Rect, extent_of, rect_at
from ..synthesis.masks import disc
from ..synthesis.motion.drawing import words
from ..synthesis.strokes.guiding import cell_gaps
from .cutouts.layer_textures import Guide

FRESH_LEVELS = 12
"""A cell whose paint differs by more has changed."""


def small_paint(key: Keyframe, size: Size, rect: Rect = np.s_[:, :]) -> np.ndarray:
    return stacked(shrink(key.painting[rect], size), shrink(key.mask[rect], size))


@dataclass(frozen=True, eq=False)
class SmallPainting:
    key: Keyframe
    paint: np.ndarray
    """RGBA, with two pixels to a cell."""
    serial: int
    """It counts the changes."""
    changed_in: np.ndarray
    """For each cell: the serial of its last."""

    @classmethod
    def of(cls, key: Keyframe, small: Size) -> "SmallPainting":
        cells = np.zeros((small[1] // 2, small[0] // 2), np.int32)
        return cls(key, small_paint(key, small), 0, cells)

    @cached_property
    def guide(self) -> Guide:
        return Guide(self.paint)

    def wet_since(self, serial: int) -> np.ndarray:
        return self.changed_in > serial

    def followed_by(self, key: Keyframe) -> "SmallPainting":
        """Only the rectangle that has changed is shrunk, if that has whole pixels at both sizes."""
        if key is self.key:
            return self
        size, small, paint = size_of(key.frame), size_of(self.paint), self.paint.copy()
        rect = key.changed_from(self.key)
        if rect and np.remainder(size, small).any():
            paint = small_paint(key, small)
        elif rect:
            there = rect_at(rect, size, small)
            paint[there] = small_paint(key, extent_of(there), rect_at(there, small, size))
        changed = cv2.dilate(cell_gaps(words(paint), words(self.paint)), disc(2)) > FRESH_LEVELS
        serial = self.serial + 1
        return SmallPainting(key, paint, serial, np.where(changed, serial, self.changed_in))
