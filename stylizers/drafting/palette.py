"""A stand-in for the network until the first weights come: which paint each colour was given."""

from collections.abc import Iterable

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe

LEVELS = 16


def _bins(image: np.ndarray) -> np.ndarray:
    coarse = (image // (256 // LEVELS)).astype(np.intp)
    return (coarse[..., 0] * LEVELS + coarse[..., 1]) * LEVELS + coarse[..., 2]


class Palette:
    def __init__(self, keyframes: Iterable[Keyframe]) -> None:
        sums = np.zeros((5, LEVELS**3))
        for key in keyframes:
            every = np.s_[:: max(1, len(key.frame) // 80), :: max(1, len(key.frame) // 80)]
            bins, painted = _bins(key.frame[every]).ravel(), key.mask[every].ravel() / 255
            paint = key.painting[every].reshape(-1, 3).T * painted
            sums += [np.bincount(bins, w, LEVELS**3) for w in (*paint, painted, 1 - painted)]
        # A long-tailed blur along each axis gives unseen colours the paint of the nearest seen.
        spread, cube = 0.1 ** np.abs(np.subtract.outer(*[np.arange(LEVELS)] * 2)), sums
        for _ in range(3):
            cube = (spread @ cube.reshape(5, LEVELS, -1)).transpose(0, 2, 1)
        *paint, painted, bare = cube.reshape(5, -1)
        table = np.array([*(paint / (painted + 1e-60)), 255 * (painted > bare)])
        self._table = table.T.round().astype(np.uint8, order="C")

    def __call__(self, small: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Colours and coverage."""
        looked_up = cv2.blur(self._table.take(_bins(small), axis=0), (3, 3))
        return cv2.cvtColor(looked_up, cv2.COLOR_RGBA2RGB), cv2.extractChannel(looked_up, 3)
