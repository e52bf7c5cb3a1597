"""Things over any other engine's picture. The live engine shares its own tracking with them."""

from collections.abc import Mapping

import cv2
import numpy as np

from ..analysis.analyst import Analyst
from ..media.paintings.alpha import premultiplied, straight
from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import size_of
from ..rendering.draw_list import Drawing
from ..rendering.items import Sprite
from ..scheduling.scheduler import WAITING, Scheduler
from ..tracking.anchors.tracker import ThingTracker, wanted_for
from ..tracking.scene import grid_for
from ..tracking.scenes import Scenes
from .things import sprites_of


class Overlay:
    def __init__(self, scheduler: Scheduler = WAITING, finds: bool = False) -> None:
        """Unless it `finds` them, only what the painter has pinned is a thing."""
        self._scheduler = scheduler
        self.analyst = Analyst(scheduler, finds_things=finds)
        self._following: tuple[Scenes, ThingTracker] | None = None

    def sprites(self, frame: np.ndarray, keyframes: Mapping[int, Keyframe]) -> list[Sprite]:
        splits = self.analyst.split(keyframes, grid_for(size_of(frame)))
        if not any(split.things for split in splits.values()):
            self._following = None
            return []
        self._following = self._following or (Scenes(self._scheduler), ThingTracker())
        scenes, tracker = self._following
        things = {number: split.anchors for number, split in splits.items()}
        posed = tracker.follow(scenes.next(frame, wanted_for(things)), things)
        return sprites_of(splits, posed, size_of(frame))

    def over(
        self, picture: np.ndarray, frame: np.ndarray, keyframes: Mapping[int, Keyframe]
    ) -> np.ndarray:
        """The picture is of the frame's size: RGB, or RGBA with an alpha of its own."""
        if not (sprites := self.sprites(frame, keyframes)):
            return picture
        if picture.shape[2] == 3:
            drawn = Drawing(size_of(picture), None, sprites).picture(picture)
            return cv2.cvtColor(drawn, cv2.COLOR_RGBA2RGB)
        drawn, covered = premultiplied(picture), np.zeros_like(picture)
        for sprite in sprites:
            sprite.draw(drawn)
            sprite.draw(covered)
        return cv2.copyTo(straight(drawn), cv2.extractChannel(covered, 3), picture.copy())
