"""A painting of nobody, in whose manner passers-by see themselves before anyone has painted."""

import threading

import cv2
import numpy as np

from ...brushes.surface import Surface
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size
from ...scheduling.priority import give_way

NUMBER, MEDIUM, PALETTE = 0, "oil", "natural"
DETAIL = 1.0
PATCHES = 40
"""Across its photo. Each has a colour by lot, so that every colour of a room is in it somewhere."""


def _photo(size: Size) -> np.ndarray:
    rng, shape = np.random.default_rng(0), (max(2, PATCHES * size[1] // size[0]), PATCHES)
    tones, hues = (
        cv2.GaussianBlur(rng.standard_normal((*shape, depth), np.float32), (0, 0), spread)
        for depth, spread in ((1, 2.0), (3, 1.2))
    )
    ranks = tones.ravel().argsort().argsort().reshape(*shape, 1) / tones.size
    colours = 275 * ranks - 10 + 24 * hues / hues.std()
    return cv2.resize(colours.clip(0, 255).astype(np.uint8), size, interpolation=cv2.INTER_CUBIC)


class HouseStyle:
    def __init__(self) -> None:
        self.wanted = False
        self._size: Size | None = None
        self._keyframes: dict[int, Keyframe] = {}

    def _paint(self, size: Size) -> None:
        from ...simulator.laying_in import Subject, lay_in  # It is slow to load.

        give_way()
        photo, surface = _photo(size), Surface(np.zeros((*size[::-1], 4), np.uint8))
        for _ in lay_in(surface, Subject(photo, 0 * photo[..., 0], []), MEDIUM, PALETTE, DETAIL):
            if size != self._size:
                return
        painting = cv2.cvtColor(surface.paint, cv2.COLOR_RGBA2RGB)
        self._keyframes = {NUMBER: Keyframe(NUMBER, photo, painting, ~(0 * photo[..., 0]))}

    def keyframes(self, size: Size) -> dict[int, Keyframe]:
        """For frames of this size. There are none for the first seconds, or unless it is wanted."""
        if self.wanted and size != self._size:
            self._size, self._keyframes = size, {}
            threading.Thread(
                target=self._paint, args=[size], name="house style", daemon=True
            ).start()
        return self._keyframes if self.wanted else {}
