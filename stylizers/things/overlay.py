"""Things over any other engine's picture. The live engine shares its own tracking with them."""

from collections.abc import Mapping

import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ...tracking.casts import Casts
from ...tracking.options import DEFAULTS
from ...tracking.scene import Scenes, grid_for
from ..recognising import MODELS
from .drawing import lay_on
from .dresser import Dresser, wanted_for
from .keeper import ThingKeeper
from .thing import Sprite


class Overlay:
    def __init__(self, finds: bool = False) -> None:
        """Unless it `finds` them, only what the painter has pinned is a thing."""
        self._casts = Casts(MODELS.people, DEFAULTS)
        self.keeper = ThingKeeper(self._casts, finds)
        self._following: tuple[Scenes, Dresser] | None = None

    def sprites(
        self, frame: np.ndarray, keyframes: Mapping[int, Keyframe], live: bool
    ) -> list[Sprite]:
        self._casts.keep_only(keyframes)
        splits = self.keeper.split(keyframes, grid_for(size := size_of(frame)), live)
        if not any(split.things for split in splits.values()):
            self._following = None
            return []
        scenes, dresser = self._following = self._following or (Scenes(), Dresser())
        return dresser.dress(scenes.next(frame, wanted_for(splits), live), splits, size)

    def over(
        self, picture: np.ndarray, frame: np.ndarray, keyframes: Mapping[int, Keyframe], live: bool
    ) -> np.ndarray:
        """The picture is of the frame's size."""
        if sprites := self.sprites(frame, keyframes, live):
            lay_on(picture := picture.copy(), sprites)
        return picture
