"""Where bending no longer explains the scene."""

import cv2
import numpy as np

from ...media.pictures.images import shrink
from ...synthesis.levels import box, ramp
from ...synthesis.masks import where, without_holes
from ...synthesis.motion.drawing import shaded
from ...synthesis.motion.flow import grey, warp
from ..scene import Scene
from ..subjects.layers import FADE

NEAR = np.ones((3, 3), np.uint8)
OPEN = 0.2, 0.6
"""From a tear's faint rim to its body."""


def _disc(side: int) -> np.ndarray:
    return cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side))


def relit(expected: np.ndarray, scene: Scene, clear: np.ndarray, most: float) -> np.ndarray:
    """A small RGBA picture under the scene's broad light and shade, as the `clear` cells
    show those.
    """
    size = scene.grid[0] // 4, scene.grid[1] // 4
    ours, theirs = (shrink(image, size) for image in (grey(expected), scene.grey))
    change = np.log((theirs + np.float32(8)) / (ours + np.float32(8))).clip(-most, most)
    weight = shrink(clear, size)
    change = box(box(change * weight, 3), 3) / (box(box(weight, 3), 3) + np.float32(0.03))
    return shaded(expected, np.exp(change))


def _regions_weighing(mask: np.ndarray, weights: np.ndarray, least: float) -> np.ndarray:
    """255 on the connected parts of a mask whose weights add up to more than `least`."""
    kept, (left, top, width, height) = np.zeros_like(mask), cv2.boundingRect(mask)
    part = np.s_[top : top + height, left : left + width]
    count, labels = cv2.connectedComponents(mask[part])
    worth = np.bincount(labels.ravel(), weights[part].ravel(), count)
    worth[0] = 0
    kept[part] = where(worth > least).take(np.asarray(labels, np.int32))
    return kept


class Tears:
    """A few large regions, which travel with the scene, and open and heal gradually."""

    def __init__(self, key: Scene) -> None:
        self._options = key.options.tears
        self.torn = np.zeros(key.shape, np.float32)
        """From 0 to 1."""
        self._goal = self.torn

    def carry(self, scene: Scene) -> None:
        if self.torn.any():
            self.torn = warp(self.torn, scene.flow)

    def go_on(self, scene: Scene) -> None:
        """Open and heal as the last `update` wanted."""
        if self.torn.any():
            self._goal = warp(self._goal, scene.flow)
            self.torn = self.torn + (self._goal - self.torn).clip(-FADE, FADE)

    def spare(self, share: np.ndarray) -> None:
        self.torn, self._goal = self.torn * (1 - share), self._goal * (1 - share)

    def update(self, misfit: np.ndarray, least: float, hold: float, at_once: bool) -> None:
        """A misfit of 1 starts a tear of at least `least` cells, and 1 / `hold` keeps it open."""
        wanted = (box(misfit, 3) * (1 + (hold - 1) * ramp(self.torn, 0.5, 1)) > 1).view(np.uint8)
        if wanted.any():
            wanted = cv2.morphologyEx(wanted, cv2.MORPH_CLOSE, _disc(round(least**0.5) | 1))
            wanted = _regions_weighing(wanted, 1 + self.torn, least)
            holes = without_holes(wanted) & ~wanted
            if holes.any():
                wanted |= holes & ~_regions_weighing(holes, np.ones_like(self.torn), 4 * least)
            wanted = cv2.dilate(wanted & 1, NEAR)
        elif not self.torn.any():
            return
        self._goal = goal = box(wanted, 3)
        opening = FADE + ramp(box(misfit, 5), *self._options.plainly)
        step = np.minimum(np.maximum(goal - self.torn, -FADE), opening)
        self.torn = goal if at_once else self.torn + step
