"""Following the scene: its exposure, its motion, and where it lies in the keyframes."""

import cv2
import numpy as np

from ...synthesis.motion.camera import camera_motion, expose, exposure_gain
from ...synthesis.motion.flow import Flow, grey
from ...synthesis.motion.temporal import CausalFilter
from .shelf import Shelf

CUT_LEVELS = 18.0
"""A mean change from one frame to the next above this is a cut."""


class Tracker:
    def __init__(self, shelf: Shelf) -> None:
        self._shelf, self.filter, self._flow = shelf, CausalFilter(), Flow()
        self.gain = np.ones(3)
        self._last: np.ndarray | None = None

    def expose(self, small: np.ndarray, lead: int) -> tuple[np.ndarray, bool]:
        """The frame exposed like the keyframe in slot `lead`, and whether it follows a cut."""
        shelf, last = self._shelf, self._last
        key, home = shelf.smalls[lead], shelf.homes[lead]
        if home.any():
            flags = cv2.WARP_INVERSE_MAP | cv2.INTER_NEAREST
            key = cv2.warpAffine(key, home + np.eye(2, 3), shelf.small_size, flags=flags)
        gain = exposure_gain(small, key)
        if gain is not None and np.abs(gain / self.gain - 1).max() > 0.012:
            self.gain = gain
        exposed = expose(small, self.gain)
        self._last = glance = cv2.resize(exposed, (16, 12), interpolation=cv2.INTER_AREA)
        cut = last is None or cv2.norm(glance, last, cv2.NORM_L1) > CUT_LEVELS * glance.size
        return exposed, cut

    def field_to(self, slot: int, calm: np.ndarray) -> np.ndarray:
        """The displacement to a keyframe. It is measured afresh each time, so it cannot drift."""
        shelf, here = self._shelf, grey(calm)
        field = self._flow(here, shelf.greys[slot])
        shelf.homes[slot] = camera_motion(field, here, shelf.homes[slot].copy())
        return field
