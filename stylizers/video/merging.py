"""Choosing, pixel by pixel, between the paintings of the keyframes before and after a frame."""

import cv2
import numpy as np

from ...synthesis.motion.flow import fine_flow, warp
from ...synthesis.patch_search.fusion import fuse

MISFIT = 50_000.0
"""The error that a misfit of 1 counts as."""
FLOOR = 2000.0
"""Differences between errors this small are noise."""
BARE = 1e7
"""The error that unpainted paper counts as, so that any paint wins over it."""


class Merger:
    """For the frames between two keyframes, in order. What has turned to the later one stays."""

    def __init__(self, frame: np.ndarray) -> None:
        self._last, (height, width) = frame, frame.shape[:2]
        self.from_later = np.zeros((height, width), bool)
        # Where both fit alike, this spreads the change over time, so that nothing pops.
        noise = np.random.default_rng(0).normal(size=(height // 12 + 2, width // 12 + 2))
        self._leaning = np.exp(0.7 * cv2.resize(noise.astype(np.float32), (width, height)))

    def merge(
        self, frame: np.ndarray, paints: list[np.ndarray], misfits: list[np.ndarray], time: float
    ) -> np.ndarray:
        """RGBA from the two RGBA `paints`. `time` runs from 0 to 1 between their keyframes."""
        opacities = [paint[..., 3] / np.float32(255) for paint in paints]
        earlier, later = (
            cv2.blur(cv2.resize(MISFIT * misfit**2, frame.shape[1::-1]), (7, 7))
            + FLOOR
            + BARE * (1 - opacity)
            for misfit, opacity in zip(misfits, opacities, strict=True)
        )
        turned = warp(self.from_later * np.uint8(255), fine_flow(frame, self._last)) > 127
        self.from_later = turned | (earlier * time > later * (1 - time) * self._leaning)
        self._last = frame
        chosen = (self.from_later | (opacities[0] < 0.5)) & (opacities[1] >= 0.5)
        pulls = (1 - time) * opacities[0] + 1e-6, time * opacities[1] + 1e-6
        first, second = (np.ascontiguousarray(paint[..., :3]) for paint in paints)
        colours = fuse(first, second, chosen, pulls[1] / (pulls[0] + pulls[1]))
        return np.dstack([colours, np.maximum(paints[0][..., 3], paints[1][..., 3])])
