"""The people's matte, from frame to frame. It is made from each frame itself, so it never lags."""

from collections.abc import Sequence

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...media.pictures.rects import whole_of
from ...synthesis.masks import share_of, square
from ...synthesis.motion.fields import resized
from ...synthesis.motion.flow import grey, warp
from ...synthesis.plates import SAME, weigh
from ..people.models import BodyModels
from ..scene import Scene
from .segmenting import chances, still_matte, view_of, without_scraps

WHOLE_EVERY = 6
"""Looks, of which one is at all of the frame, for newcomers."""
FADING = 16.0
"""Levels a look. The others take in wherever someone has lately been, in case they were lost."""
FIRST_BELIEF = 0.6
"""In a room that has been seen in one frame."""
IDLE_EVERY = 5
"""Tracked frames between looks, while nothing moves or nobody is near where it matters."""
NEAR = 16
AROUND = 25
"""Small pixels: from a box that matters, and across a pixel's neighbourhood."""
MOVED = 0.12
"""With this share of the room changed, the camera or the light has, and the plate is void."""


def _gaps(ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    return cv2.blur(np.maximum.reduce(cv2.split(cv2.absdiff(ours, theirs))[:3]), (3, 3))


class MatteTracker:
    def __init__(self, models: BodyModels) -> None:
        self._models = models
        self._matte = np.zeros((0, 0), np.uint8)
        self._looks = self._idle = 0

    def _begin(self, scene: Scene) -> None:
        self._matte = still_matte(scene.picture, self._models, size_of(scene.small))
        self._lately = self._matte
        self._last = scene.rgba
        self._plate = scene.rgba.astype(np.float32)
        empty = cv2.dilate(self._matte, square(5)) < 50
        self._belief = np.float32(FIRST_BELIEF) * empty

    def _carried(self, scene: Scene) -> np.ndarray:
        if not scene.flow.any():
            return self._matte
        return warp(self._matte, resized(scene.flow, size_of(self._matte)))

    def _is_idle(self, scene: Scene, boxes: Sequence[np.ndarray] | None) -> bool:
        if not scene.flow.any() and scene.followed.min() > 0.5:
            return True
        corners = ((box + np.array([[-NEAR], [NEAR]])).clip(0).astype(int) for box in boxes or ())
        parts = (self._matte[top:bottom, left:right] for (left, top), (right, bottom) in corners)
        return boxes is not None and not any(part.size and part.max() > 127 for part in parts)

    def _look(self, scene: Scene, matte: np.ndarray) -> None:
        self._looks += 1
        self._lately = cv2.max(matte, cv2.subtract(self._lately, np.array(FADING)))
        view = view_of(self._lately) if self._looks % WHOLE_EVERY else whole_of(matte)
        picture = scene.at_least(2 * len(matte))
        guess = chances(self._models, picture, size_of(matte), view, self._looks % 2 == 0)
        gaps = _gaps(scene.rgba, cv2.convertScaleAbs(self._plate))
        gaps = cv2.min(gaps, cv2.add(cv2.erode(gaps, square(3)), np.array(SAME[1])))
        texture = cv2.morphologyEx(grey(scene.rgba), cv2.MORPH_GRADIENT, square(5))
        if share_of((gaps > SAME[1]) & (guess < 50)) > MOVED * share_of(guess < 50):
            self._belief[:] = 0
        around, held = (cv2.blur(each, (AROUND, AROUND)) for each in (guess, matte))
        held = cv2.multiply(held, cv2.resize(scene.followed, size_of(held)), dtype=cv2.CV_8U)
        planes = matte, guess, scene.rgba, self._plate, self._belief, gaps, texture
        weigh(*(each.ravel() for each in (*planes, _gaps(scene.rgba, self._last), around, held)))
        self._last = scene.rgba

    def follow(self, scene: Scene, boxes: Sequence[np.ndarray] | None = None) -> np.ndarray:
        """uint8 at the small size, which is never changed. It may be rough far from any `boxes`."""
        if scene.cut or self._matte.shape != scene.small.shape[:2]:
            self._begin(scene)
            return self._matte
        matte = self._carried(scene)
        if scene.tracked:
            self._idle = (self._idle + 1) % IDLE_EVERY if self._is_idle(scene, boxes) else 0
            if not self._idle:
                self._look(scene, matte := matte.copy())
                matte = without_scraps(cv2.GaussianBlur(matte, (3, 3), 0.6))
            self._matte = matte
        return matte
