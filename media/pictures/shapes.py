"""The shapes that a picture is cut to, and the cutting."""

from typing import Literal, NamedTuple

import cv2
import numpy as np

from ..errors import WetpaintError
from .images import Size, resize, size_of
from .rects import Rect

Layout = Literal["plain", "side-by-side", "portrait", "16:9", "1:1", "4:5", "9:16"]
PLAIN = "plain"
SIDE_BY_SIDE = "side-by-side"
SHAPES = {"16:9": (16, 9), "1:1": (1, 1), "4:5": (4, 5), "9:16": (9, 16)}
LAYOUTS: dict[Layout, str] = {
    PLAIN: "The whole picture",
    "16:9": "Wide, 16:9",
    "1:1": "Square, 1:1",
    "4:5": "Portrait, 4:5",
    "9:16": "Upright, 9:16",
    SIDE_BY_SIDE: "Side by side",
}
"""With their titles in the window."""
SURROUND_SIDE = 12
"""Pixels. So coarse a copy of a picture fills a frame that is larger than it."""


def layout_named(name: object) -> Layout:
    for layout in LAYOUTS:
        if layout == ("9:16" if name == "portrait" else name):
            return layout
    raise WetpaintError(f"There is no shape {name!r:.40}: choose {', '.join(LAYOUTS)}.")


def with_short_side(shape: tuple[float, float], side: float) -> Size:
    """Both sides are even, as video needs them."""
    width, height = (2 * max(1, round(side * each / min(shape) / 2)) for each in shape)
    return width, height


class Crop(NamedTuple):
    """A box in shares of a picture's width and height. It may reach beyond the picture."""

    left: float = 0.0
    top: float = 0.0
    width: float = 1.0
    height: float = 1.0

    @classmethod
    def largest(cls, picture: Size, shape: tuple[float, float], place: float = 0.5) -> "Crop":
        """It can slide only one way. `place` runs from 0 at the left or top to 1."""
        wider = shape[0] * picture[1] / (shape[1] * picture[0])
        width = min(1.0, wider)
        height = min(1.0, 1 / wider)
        return cls(place * (1 - width), place * (1 - height), width, height)

    @property
    def slides(self) -> bool:
        return min(self.width, self.height) < 0.99

    def rect(self, size: Size) -> Rect:
        """Of one that lies within the picture. Wherever it lies, it is as large."""
        spans = []
        for start, share, side in zip(self[:2], self[2:], size, strict=True):
            length = min(side, 2 * max(1, round(share * side / 2))) if share < 1 else side
            first = min(round(start * side), side - length)
            spans.append(slice(first, first + length))
        return spans[1], spans[0]

    def whole_size(self, size: Size) -> Size:
        """That of a picture of which it is `size`."""
        return round(size[0] / self.width), round(size[1] / self.height)

    def cut(self, picture: np.ndarray, size: Size) -> np.ndarray:
        """It moves by whole pixels of the result, so a pan does not make fine marks pulse."""
        whole = self.whole_size(size)
        left = round(self.left * whole[0])
        top = round(self.top * whole[1])
        scaled = resize(picture, whole)
        part = scaled[max(0, top) : top + size[1], max(0, left) : left + size[0]]
        if size_of(part) == size:
            return np.ascontiguousarray(part)
        coarse = resize(resize(part, (SURROUND_SIDE, SURROUND_SIDE)), size)
        made = coarse if picture.shape[2] == 3 else np.zeros_like(coarse)
        made[max(0, -top) :, max(0, -left) :][: len(part), : part.shape[1]] = part
        return made


def side_by_side(frame: np.ndarray, picture: np.ndarray) -> np.ndarray:
    plain = resize(frame, size_of(picture))
    if picture.shape[2] == 4:
        plain = cv2.cvtColor(plain, cv2.COLOR_RGB2RGBA)
    return np.hstack([plain, picture])
