"""Telling whether a sitter who paints their own portrait is looking at it."""

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.pictures.images import shrink
from ...synthesis.motion.flow import grey
from ...tracking.people.mesh_finder import MeshFinder
from .loop import Loop

AWAY_S, BACK_S = 1.2, 0.2
GLANCE, CHANGED, GONE, STILL = (64, 48), 25, 0.08, 0.004
"""A size, the levels by which a pixel counts as changed, and two shares of the picture."""


def _facing(frame: np.ndarray) -> bool:
    try:
        return MeshFinder().facing(frame)
    except WetpaintError:
        return False


def _glance(frame: np.ndarray) -> np.ndarray:
    return cv2.blur(grey(shrink(frame, GLANCE)), (3, 3))


class Attention:
    """With no face to go by, as for a pet, only a changed scene at rest counts as away."""

    def __init__(self, loop: Loop) -> None:
        samples = [loop.frame(index) for index in range(0, len(loop), 16)]
        self._has_face = any(map(_facing, samples))
        self._known = [*map(_glance, samples)]
        self._last, self._agreed_at = self._known[-1], None
        self.away = False

    def _seems_away(self, frame: np.ndarray) -> bool:
        if self._has_face:
            return not _facing(frame)
        last, self._last = self._last, _glance(frame)
        stirred, *unlike = (
            (cv2.absdiff(self._last, g) > CHANGED).mean() for g in [last, *self._known]
        )
        return bool(stirred < STILL and min(unlike) > GONE)

    def watch(self, frame: np.ndarray, now: float) -> None:
        if self._seems_away(frame) == self.away or self._agreed_at is None:
            self._agreed_at = now
        elif now - self._agreed_at >= (BACK_S if self.away else AWAY_S):
            self.away, self._agreed_at = not self.away, now
