"""Which part of a take an edit shows, and how large."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...media.errors import WetpaintError
from ...media.pictures.images import Size
from ...media.pictures.shapes import PLAIN, SHAPES, SIDE_BY_SIDE, Crop, Layout, with_short_side
from ...tracking.framing import calm_crops
from .orders import Edit
from .takes import Clip, Take

SHORT_SIDE = 1080
GIF_SIDE = 480
"""At 1080, ten seconds would take a hundred megabytes."""
GIF_RATE = 16
"""At the most."""


@dataclass(frozen=True)
class Framing:
    take: Take
    edit: Edit
    gif: bool = False

    @property
    def fine(self) -> bool:
        """Only a new painting can cut the sitter out."""
        cuts = self.edit.transparent and not self.take.transparent
        return bool(self.edit.fine or cuts or not self.take.painted)

    @property
    def layout(self) -> Layout:
        return self.edit.shape or self.take.layout

    @property
    def place(self) -> float | None:
        """None follows the sitter."""
        if self.edit.place is None:
            return self.take.place if self.layout == self.take.layout else None
        return None if self.edit.place == "follow" else self.edit.place

    @cached_property
    def clip(self) -> Clip:
        """What it is made from."""
        take = self.take
        if self.fine:
            return take.check_fine(self.edit.trim[1] or take.file.seconds)
        if self.layout == SIDE_BY_SIDE != take.layout:
            raise WetpaintError(f"{take.path.name} was not recorded side by side: export it fine.")
        return take.file if self.layout == SIDE_BY_SIDE else take.whole

    @property
    def picture_size(self) -> Size:
        """Before it is cut."""
        return self.take.frame_size if self.fine else self.clip.footage.size

    @property
    def size(self) -> Size:
        width, height = self.picture_size
        doubled = self.fine and self.layout == SIDE_BY_SIDE
        shape = SHAPES.get(self.layout, (2 * width if doubled else width, height))
        recorded = min(shape) if not self.take.painted else min(self.take.whole.footage.size)
        own = SHORT_SIDE if self.layout not in (PLAIN, SIDE_BY_SIDE) else recorded
        return with_short_side(shape, self.edit.size or (min(own, GIF_SIDE) if self.gif else own))

    @property
    def rate(self) -> float:
        own = self.clip.rate
        return own / math.ceil(own / GIF_RATE) if self.gif else own

    def times(self) -> np.ndarray:
        """Of each frame, in the take."""
        own = self.clip.rate
        rate = self.rate
        length = self.take.file.seconds
        start, end = self.edit.trim
        if start >= length or (end or 0) > length + 1:
            raise WetpaintError(
                f"{self.take.path.name} is {length:.1f} s long: trim it to within that."
            )
        start = round(start * own) / own
        count = round((min(end or length, length) - start) * rate)
        return start + np.arange(max(1, count)) / rate

    @property
    def crop(self) -> Crop:
        """Where it was placed, or else in the middle."""
        if self.layout not in SHAPES:
            return Crop()
        place = 0.5 if self.place is None else self.place
        return Crop.largest(self.picture_size, SHAPES[self.layout], place)

    @property
    def follows(self) -> bool:
        return self.crop.slides and self.place is None

    def crops(self, times: np.ndarray, tell: Callable[[float], None]) -> list[Crop]:
        if not self.follows:
            return [self.crop] * len(times)
        return calm_crops(self.crop, self.take.heads(times[0], times[-1], self.fine, tell), times)
