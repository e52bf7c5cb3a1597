"""Where bending no longer explains the scene."""

import cv2
import numpy as np

from ...synthesis.motion.fields import box, ramp
from ...synthesis.motion.flow import warp
from .layers import FADE
from .scene import Scene
from .subject import without_holes

NEAR = np.ones((3, 3), np.uint8)


def _disc(side: int) -> np.ndarray:
    return cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side))


def relit(expected: np.ndarray, scene: Scene, where: np.ndarray, most: float) -> np.ndarray:
    """A small picture under the scene's broad light and shade, as `where` shows those."""
    size = scene.grid[0] // 4, scene.grid[1] // 4
    ours, theirs = (
        cv2.resize(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY), size, interpolation=cv2.INTER_AREA)
        for image in (expected, scene.small)
    )
    change = np.log((theirs + np.float32(8)) / (ours + np.float32(8))).clip(-most, most)
    weight = cv2.resize(where, size, interpolation=cv2.INTER_AREA)
    change = box(box(change * weight, 3), 3) / (box(box(weight, 3), 3) + np.float32(0.03))
    gain = cv2.resize(cv2.convertScaleAbs(np.exp(change), alpha=100), expected.shape[1::-1])
    return cv2.multiply(expected, cv2.merge([gain] * 3), scale=0.01)


def difference(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """(H, W) uint8 levels by which either picture has a colour that the other lacks close by."""

    def beyond(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        above, below = cv2.dilate(other, NEAR), cv2.erode(other, NEAR)
        return cv2.max(cv2.subtract(one, above), cv2.subtract(below, one))

    red, green, blue = cv2.split(cv2.max(beyond(a, b), beyond(b, a)))
    return cv2.max(cv2.max(red, green), blue)


class Tears:
    """A few large regions, which travel with the scene, and open and heal gradually."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.torn = np.zeros(shape, np.float32)
        """From 0 to 1."""

    def carry(self, scene: Scene) -> None:
        if self.torn.any():
            self.torn = warp(self.torn, scene.flow)

    def update(self, misfit: np.ndarray, least: float, hold: float, at_once: bool) -> None:
        """A misfit of 1 starts a tear of at least `least` cells, and 1 / `hold` keeps it open."""
        wanted = (box(misfit, 3) * (1 + (hold - 1) * ramp(self.torn, 0.5, 1)) > 1).view(np.uint8)
        if wanted.any():
            wanted = cv2.morphologyEx(wanted, cv2.MORPH_CLOSE, _disc(round(least**0.5) | 1))
            count, parts = cv2.connectedComponents(wanted)
            labels = parts.ravel()
            worth = np.bincount(labels, (1 + self.torn).ravel(), count)
            worth[0] = 0
            wanted = (worth > least).view(np.uint8)[np.asarray(parts, np.int32)]
            count, holes = cv2.connectedComponents(without_holes(wanted) - wanted)
            wanted |= (np.bincount(holes.ravel()) < 4 * least).view(np.uint8)[
                np.asarray(holes, np.int32)
            ]
            wanted = cv2.dilate(wanted, NEAR)
        elif not self.torn.any():
            return
        goal = box(wanted, 3)
        # What is plainly something else must not wait, or a quick hand would be a ghost.
        opening = FADE + ramp(box(misfit, 5), 0.8, 2.0)
        step = np.minimum(np.maximum(goal - self.torn, -FADE), opening)
        self.torn = goal if at_once else self.torn + step
