"""Undoing a camera's automatic exposure and white balance, where they cannot be turned off."""

import cv2
import numpy as np

from ..pictures.images import shrink

SIZE, DARKEST, BRIGHTEST = (48, 36), 16, 240
AGREEMENT, QUORUM, MOST_GAIN, PACE = 0.05, 0.3, 2.0, 0.5
"""Cells agree within this log gain. Unless this share of them does, the last gains stay."""
LANDMARKS = 0.3
"""They must also hold this share of the picture's edges. After a pan, a plain wall may agree."""


def _levels(frame: np.ndarray) -> np.ndarray:
    return cv2.blur(shrink(frame, SIZE), (3, 3)).reshape(-1, 3).astype(np.float32)


class Steadier:
    """Keeps whatever has not moved at the levels that it had in one frame."""

    def __init__(self, frame: np.ndarray) -> None:
        self._wanted, self._gains = _levels(frame), np.zeros(3)
        green = self._wanted[:, 1].reshape(SIZE[::-1])
        self._edges = np.square(cv2.Laplacian(np.log(green + DARKEST), cv2.CV_32F)).ravel()

    def __call__(self, frame: np.ndarray) -> np.ndarray:
        both = np.hstack([self._wanted, seen := _levels(frame)])
        usable = (both.min(axis=1) > DARKEST) & (both.max(axis=1) < BRIGHTEST)
        if usable.mean() > QUORUM:
            gains = np.log(self._wanted[usable] / seen[usable])
            # The sitter may be most of the picture, but does not change evenly as the room does.
            near = np.abs(gains[::24, None] - gains).max(axis=2) < AGREEMENT
            same = near[near.sum(axis=1).argmax()]
            edges = self._edges[usable]
            if same.mean() > QUORUM and edges[same].sum() >= LANDMARKS * edges.sum():
                self._gains += PACE * (np.median(gains[same], axis=0) - self._gains)
        if np.abs(self._gains).max() < 0.01:
            return frame
        table = np.arange(256)[:, None] * np.exp(self._gains).clip(1 / MOST_GAIN, MOST_GAIN)
        return cv2.LUT(frame, table.round().clip(0, 255).astype(np.uint8)[None])
