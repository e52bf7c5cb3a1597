"""Things and a backdrop, for any other engine's picture. The live engine tracks its own."""

from collections.abc import Mapping

import cv2
import numpy as np

from ..analysis.analyst import Analyst
from ..analysis.grounds import Papers
from ..media.paintings.alpha import blend, premultiplied, straight
from ..media.paintings.backdrops import Backdrop
from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import size_of
from ..media.pictures.pixels import Pixels
from ..rendering.draw_list import Drawing
from ..scheduling.scheduler import WAITING, Scheduler
from ..tracking.anchors.tracker import ThingTracker, boxes_on_the_wall, wanted_for
from ..tracking.scene import grid_for
from ..tracking.scenes import Scenes
from .backdrops import Backcloth
from .things import sprites_of


class Overlay:
    def __init__(self, scheduler: Scheduler = WAITING, finds: bool = False) -> None:
        """Unless it `finds` them, only what the painter has pinned is a thing."""
        self._scheduler = scheduler
        self.analyst = Analyst(scheduler, finds_things=finds)
        self._following: tuple[Scenes, ThingTracker] | None = None
        self._backcloth = Backcloth()
        self._papers = Papers(scheduler)

    def _drawing(
        self, frame: np.ndarray, keyframes: Mapping[int, Keyframe], backdrop: Backdrop,
        paintings: Mapping[int, Keyframe], matte: np.ndarray | None,
    ) -> Drawing | None:  # fmt: skip
        size = size_of(frame)
        splits = self.analyst.split(keyframes, grid_for(size))
        if not (backdrop.cuts or any(split.things for split in splits.values())):
            self._following = None
            return None
        self._following = self._following or (Scenes(self._scheduler), ThingTracker())
        scenes, tracker = self._following
        things = {number: split.anchors for number, split in splits.items()}
        scene = scenes.next(frame, wanted_for(things))
        if matte is None:
            scenes.find_matte(scene, backdrop.cuts, boxes_on_the_wall(things))
        sprites = sprites_of(splits, tracker.follow(scene, things), size)
        scenery = self._backcloth.scenery(backdrop, self._papers, paintings, size)
        front, behind = sprites.staged(scene.matte if matte is None else matte, scenery)
        return Drawing(size, None, front, True, behind)

    def over(
        self, picture: np.ndarray, frame: np.ndarray, keyframes: Mapping[int, Keyframe],
        backdrop: Backdrop, paintings: Mapping[int, Keyframe] | None = None,
        matte: np.ndarray | None = None,
    ) -> Pixels:  # fmt: skip
        """For an RGB picture of the frame's size. Paper is that of the `paintings`, if they differ.

        An engine that has a `matte` of its own gives that.
        """
        drawing = self._drawing(frame, keyframes, backdrop, paintings or keyframes, matte)
        if not drawing:
            return Pixels(picture)
        paint = cv2.cvtColor(picture, cv2.COLOR_RGB2RGBA)
        return Pixels(drawing._replace(paint=paint).picture(frame), clear=drawing.clear)

    def over_paint(
        self, paint: np.ndarray, frame: np.ndarray, keyframes: Mapping[int, Keyframe],
        backdrop: Backdrop,
    ) -> np.ndarray:  # fmt: skip
        """For RGBA whose alpha says where there is paint. Before a backdrop, the video is paint."""
        if backdrop.cuts:
            on_video = blend(paint[..., :3].copy(), frame, paint[..., 3].copy())
            return self.over(on_video, frame, keyframes, backdrop).rgba
        if not (drawing := self._drawing(frame, keyframes, backdrop, {}, None)):
            return paint
        drawn, covered = (
            drawing._replace(paint=each).picture(frame)
            for each in (premultiplied(paint), np.zeros_like(paint))
        )
        return cv2.copyTo(straight(drawn), cv2.extractChannel(covered, 3), paint.copy())
