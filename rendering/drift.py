"""How the scene has moved since a draw list was made. Points are in the small picture's pixels."""

import cv2
import numpy as np

from ..synthesis.motion.drawing import NEAR
from ..synthesis.motion.fields import spread
from ..synthesis.motion.flow import at_points


class Drift:
    def __init__(self, flow: np.ndarray) -> None:
        self.flow = flow
        """Where each cell lay then."""
        self._within: dict[int, np.ndarray] = {}

    def within(self, owned: np.ndarray | None) -> np.ndarray:
        """The flow of some cells, continued beyond them, so that their outline goes along."""
        if owned is None:
            return self.flow
        if id(owned) not in self._within:
            self._within[id(owned)] = spread(self.flow, cv2.erode(owned, NEAR))
        return self._within[id(owned)]

    def shifts_of(self, points: np.ndarray, owned: np.ndarray | None = None) -> np.ndarray:
        """How far (N, M, 2) points have moved."""
        flow = self.within(owned)
        cells = points / 2 - 0.25
        return -2 * at_points(flow, cells - at_points(flow, cells))
