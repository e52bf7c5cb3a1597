"""The paintings that the live engine copies from, laid out for its kernels."""

from collections.abc import Mapping

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, resize, shrink
from ...synthesis.motion.camera import expose, exposure_gain
from ...synthesis.motion.flow import grey
from ...synthesis.strokes.matching import Sources
from ...synthesis.strokes.search import index_colours
from .margins import Margins

MOST_SLOTS = 12
"""With more keyframes than this, those least like the frame wait their turn."""
BASE_BLUR = 0.9
"""In pixels of the small frame, at which the guide is made."""


def soften(frame: np.ndarray) -> np.ndarray:
    """A frame as the kernels compare it."""
    return cv2.GaussianBlur(frame, (3, 3), 0)


class Shelf:
    def __init__(self, size: Size, small: Size, slots: int) -> None:
        self.size, self.small_size = size, small
        shape = (slots, size[1], size[0])
        planes = [(3,), (), (4,), (3,), ()]
        self.sources = Sources(*(np.zeros(shape + depth, np.uint8) for depth in planes))
        self.keys: list[Keyframe | None] = [None] * slots
        self.smalls = np.zeros((slots, small[1], small[0], 3), np.uint8)
        self.greys = np.zeros((slots, small[1], small[0]), np.uint8)
        self.homes = np.zeros((slots, 2, 3))
        """The camera's motion into each keyframe, in small pixels."""
        self.margins = Margins(small, slots)
        self._places: np.ndarray | None = None

    def slot_of(self, number: int) -> int | None:
        return next((i for i, key in enumerate(self.keys) if key and key.number == number), None)

    def stock(self, keyframes: Mapping[int, Keyframe], ranking: list[int]) -> list[int]:
        """Take in new paint and the likest keyframes. Returns the slots that changed keyframe."""
        emptied = []
        for slot, old in enumerate(self.keys):
            key = keyframes.get(old.number) if old else None
            if old and (key is None or key.frame is not old.frame):
                self.keys[slot], self.sources.solid[slot], self._places = None, 0, None
                emptied.append(slot)
            elif key and key is not old:
                self._load_painting(slot, key)
        for rank, number in enumerate(ranking[: len(self.keys)]):
            if self.slot_of(number) is None and (None in self.keys or rank < 3):
                ranks = [ranking.index(key.number) if key else len(ranking) for key in self.keys]
                emptied.append(slot := int(np.argmax(ranks)))
                self.keys[slot] = None
                self._load_frame(slot, keyframes[number].frame)
                self._load_painting(slot, keyframes[number])
        return emptied

    def _load_frame(self, slot: int, frame: np.ndarray) -> None:
        small = shrink(frame, self.small_size)
        # Frames are exposed to match the shelf, so all keyframes on it must match each other.
        gains = (exposure_gain(small, self.smalls[i]) for i, key in enumerate(self.keys) if key)
        gain = next((gain for gain in gains if gain is not None), np.ones(3))
        self.smalls[slot], self.homes[slot] = expose(small, gain), 0
        self.greys[slot] = grey(self.smalls[slot])
        self.sources.scene[slot] = scene = soften(expose(resize(frame, self.size), gain))
        spread = cv2.morphologyEx(grey(scene), cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))
        self.sources.slack[slot] = cv2.blur(spread, (5, 5))

    def _load_painting(self, slot: int, keyframe: Keyframe) -> None:
        key, scale = keyframe.resized(self.size), self.size[0] / self.small_size[0]
        paint, mask = key.painting, key.mask
        if not mask.all():
            # Paint is spread a little past its edge, so that blurring draws in no bare paper.
            reach = (round(8 * scale) | 1,) * 2
            weight = cv2.cvtColor(cv2.blur(mask, reach), cv2.COLOR_GRAY2RGB)
            spread = cv2.divide(
                cv2.blur(cv2.bitwise_and(paint, paint, mask=mask), reach), weight, scale=255
            )
            # Further out lies the frame, since a seam mixes in the colour of bare places too.
            spread = cv2.copyTo(spread, weight, key.frame.copy())
            paint = cv2.copyTo(paint, mask, spread)
        sources = self.sources
        cv2.mixChannels(
            [paint, cv2.GaussianBlur(mask, (3, 3), 0)],
            [sources.paint[slot]],
            [0, 0, 1, 1, 2, 2, 3, 3],
        )
        sources.base[slot] = cv2.GaussianBlur(paint, (round(4 * scale) | 1,) * 2, BASE_BLUR * scale)
        sources.solid[slot] = cv2.erode(mask, np.ones((round(4 * scale) | 1,) * 2, np.uint8))
        self.margins.load(slot, mask)
        self.keys[slot], self._places = keyframe, None

    @property
    def places(self) -> np.ndarray:
        if self._places is None:
            stride = max(2, round((self.sources.solid.size / 30_000) ** 0.5))
            self._places = index_colours(self.sources.base, self.sources.solid, stride)
        return self._places
