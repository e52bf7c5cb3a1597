"""How far a frame has faded to black or to white. The tracker alone would take it for exposure."""

from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

PERCENTILES = 50, 75, 90, 96
"""Of the levels' distances from the ground. In a fade all of them shrink."""
TELLING = 24
"""Levels. What is nearer the ground than this in the keyframe says nothing."""
SHOWS = {0: (0.35, 0.7), 255: (0.15, 0.4)}
"""For each ground, shares of the keyframe's contrast. Below the first a fade shows in full. Above
the second it is a cloud or another room, and does not show."""
UNSEEN = 0.06
"""With less than this left, a frame is only noise."""
SAMPLES_ACROSS = 96


class Fade(NamedTuple):
    left: float = 1.0
    """The share of the picture that shows."""
    ground: int = 0

    def _scaled(self, image: np.ndarray, gain: float) -> np.ndarray:
        if gain == 1:
            return image
        return cv2.addWeighted(image, gain, image, 0, self.ground * (1 - gain))

    def undone(self, frame: np.ndarray) -> np.ndarray:
        return self._scaled(frame, 1 / max(self.left, UNSEEN))

    def applied(self, picture: np.ndarray) -> np.ndarray:
        return self._scaled(picture, self.left)


def _contrasts(image: np.ndarray) -> dict[int, np.ndarray]:
    step = max(1, image.shape[1] // SAMPLES_ACROSS)
    levels = image[::step, ::step].mean(axis=2)
    return {ground: np.percentile(np.abs(levels - ground), PERCENTILES) for ground in SHOWS}


class Fades:
    def __init__(self, photos: Iterable[np.ndarray]) -> None:
        """A frame has faded only if it has against every one of these."""
        self._photos = [*map(_contrasts, photos)]

    def of(self, frame: np.ndarray) -> Fade:
        fades = []
        for ground, now in _contrasts(frame).items():
            shares = [(now / then.clip(1))[then > TELLING] for then in self._against(ground)]
            share = max((each.max() if each.size else 1.0 for each in shares), default=1.0)
            left = np.interp(share, [0, *SHOWS[ground]], [0, SHOWS[ground][0], 1])
            fades.append(Fade(float(left), ground))
        return min(fades)

    def _against(self, ground: int) -> list[np.ndarray]:
        return [each[ground] for each in self._photos]
