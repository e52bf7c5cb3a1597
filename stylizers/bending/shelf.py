"""The paintings that the live engine copies from, laid out for its kernels."""

from collections.abc import Mapping

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size
from ...synthesis.motion.parts import Part, around, changed_part, with_rim
from ...synthesis.strokes.search import Sources, index_colours

MOST_SLOTS = 12
"""With more keyframes than this, those least like the frame wait their turn."""
BASE_BLUR, REACH = 0.9, 8
"""In pixels of the small frame, at which the guide is made. No filter here reaches further."""


def paint_and_mask(key: Keyframe, scale: float) -> np.ndarray:
    """RGBA, with paint spread a little past its edge, so that mixing draws in no bare paper."""
    paint, mask = key.painting, key.mask
    if not mask.all():
        reach = (round(8 * scale) | 1,) * 2
        weight = cv2.cvtColor(cv2.blur(mask, reach), cv2.COLOR_GRAY2RGB)
        total = cv2.blur(cv2.bitwise_and(paint, paint, mask=mask), reach)
        spread = cv2.copyTo(cv2.divide(total, weight, scale=255), weight, key.frame.copy())
        paint = cv2.copyTo(paint, mask, spread)
    return cv2.insertChannel(
        cv2.GaussianBlur(mask, (3, 3), 0), cv2.cvtColor(paint, cv2.COLOR_RGB2RGBA), 3
    )


def sources_of(paint: np.ndarray, usable: np.ndarray, scale: float) -> Sources:
    """One painting, of which chunks may show the `usable` part."""
    side = round(4 * scale) | 1
    base = cv2.GaussianBlur(
        cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB), (side, side), BASE_BLUR * scale
    )
    solid = cv2.erode(usable, np.ones((2 * side - 1,) * 2, np.uint8))
    return Sources(paint[None], base[None], (solid if solid.any() else usable)[None])


def places_in(sources: Sources) -> np.ndarray:
    stride = max(2, round((sources.solid.size / 30_000) ** 0.5))
    return index_colours(sources.base, sources.solid, stride)


class Shelf:
    def __init__(self, size: Size, scale: float, slots: int) -> None:
        """`scale` is the picture's size over the small frame's."""
        self.size, self.scale = size, scale
        shape = (slots, size[1], size[0])
        self.sources = Sources(*(np.zeros(shape + depth, np.uint8) for depth in [(4,), (3,), ()]))
        self.keys: list[Keyframe | None] = [None] * slots
        self._resized: dict[int, Keyframe] = {}
        self._places: np.ndarray | None = None

    @property
    def opaque(self) -> bool:
        """Whether every painting hides all of the video."""
        return all(key is None or key.opaque for key in self.keys)

    def slot_of(self, number: int) -> int | None:
        return next((i for i, key in enumerate(self.keys) if key and key.number == number), None)

    def stock(self, keyframes: Mapping[int, Keyframe], wanted: list[int]) -> list[int]:
        """Take in new paint, the `wanted` keyframes, and others while there is room.

        Returns the slots that changed keyframe.
        """
        emptied = []
        for slot, old in enumerate(self.keys):
            key = keyframes.get(old.number) if old else None
            if old and (key is None or key.frame is not old.frame):
                self.keys[slot], self.sources.solid[slot], self._places = None, 0, None
                emptied.append(slot)
            elif key and key is not old:
                self._load(slot, key)
        for number in [*wanted, *(keyframes if None in self.keys else ())]:
            if self.slot_of(number) is None and (None in self.keys or number in wanted):
                held = [bool(key) + bool(key and key.number in wanted) for key in self.keys]
                emptied.append(slot := int(np.argmin(held)))
                self._load(slot, keyframes[number])
        return emptied

    def _load(self, slot: int, keyframe: Keyframe) -> None:
        """After a stroke, only the part around it is laid out again."""
        key, before = keyframe.resized(self.size), self.keys[slot]
        old, self._resized[slot] = self._resized.get(slot), key
        self.keys[slot], self._places, rim = keyframe, None, round(REACH * self.scale)
        parts: list[Part | None] = [np.s_[0 : self.size[1], 0 : self.size[0]]]
        # While there is little paint, what counts as solid depends on all of it.
        if (
            old
            and before
            and before.frame is keyframe.frame
            and cv2.countNonZero(old.mask) > 0.05 * old.mask.size
        ):
            parts = [
                changed_part(old.painting, key.painting, rim),
                changed_part(old.mask, key.mask, rim),
            ]
        if not (part := around(filter(None, parts))):
            return
        outer, inner = with_rim(part, self.size, rim)
        frame, painting, mask = (image[outer] for image in (key.frame, key.painting, key.mask))
        paint = paint_and_mask(Keyframe(key.number, frame, painting, mask), self.scale)
        for stack, layer in zip(self.sources, sources_of(paint, mask, self.scale), strict=True):
            stack[slot][part] = layer[0][inner]

    @property
    def places(self) -> np.ndarray:
        if self._places is None:
            self._places = places_in(self.sources)
        return self._places
