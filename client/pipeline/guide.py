"""The part of the live picture that a take in some shape will hold."""

import time
from typing import TYPE_CHECKING

import numpy as np

from ...media.pictures.images import Size, size_of
from ...media.pictures.shapes import PLAIN, SHAPES, SIDE_BY_SIDE, Crop, Layout, side_by_side
from ...tracking.framing import Follower
from .feed import Feed
from .picture import Picture

if TYPE_CHECKING:
    from ...tracking.people.heads import HeadFinder


class Guide:
    def __init__(self, scene: Feed, place: float | None) -> None:
        self.place = place
        """From the left or the top. None follows the sitter."""
        self._scene = scene
        self.layout: Layout = PLAIN
        self._follower = Follower(Crop())
        self._finder: HeadFinder | None = None

    def _placed(self, size: Size, place: float = 0.5) -> Crop:
        return Crop.largest(size, SHAPES[self.layout], place) if self.layout in SHAPES else Crop()

    def crop(self, picture: Picture) -> Crop:
        size = size_of(picture.frame.image)
        if (place := self.place) is not None:
            return self._placed(size, place)
        follower = self._follower
        middle = self._placed(size)
        return follower.crop_at(picture.frame.captured_at) if follower.crop == middle else middle

    def laid_out(self, picture: Picture, alpha: bool = False) -> np.ndarray:
        """RGB, or with `alpha` RGBA."""
        image = picture.rgba if alpha else picture.image
        if self.layout == SIDE_BY_SIDE:
            return side_by_side(picture.frame.image, image)
        return image[self.crop(picture).rect(size_of(image))]

    def step(self) -> None:
        frame = self._scene.frames.item
        middle = self._placed(size_of(frame.image)) if frame else Crop()
        if not (frame and middle.slides) or self.place is not None:
            self._finder = None
            return
        from ...tracking.people.heads import HeadFinder  # It is slow to load.

        if not self._finder or self._follower.crop != middle:
            self._finder = HeadFinder()
            self._follower = Follower(middle)
        self._follower.see(self._finder(frame.image), time.perf_counter())
