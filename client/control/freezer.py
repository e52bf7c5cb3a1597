"""Choosing the frame that becomes a keyframe."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...media.devices.cameras import Camera
from ...media.errors import WetpaintError
from ...media.paintings.document import canvas_size
from ...media.paintings.layers import Layer
from ...media.pictures.images import size_of
from ...stylizers.model.skins import bare_sphere
from ..notices import too_small
from ..painting.easel import Easel
from ..pipeline.feed import Feed
from ..pipeline.recent import Shown
from ..pipeline.turntable import Turntable
from ..store.project import Project
from .stylizer import Stylizer

COARSEST_SIDE = 320
"""A smaller picture has no room for a brush stroke in an eye."""


class Freezer:
    def __init__(
        self, project: Project, scene: Feed, stylizer: Stylizer, easel: Easel,
        begin_style: Callable[[], object],
    ) -> None:  # fmt: skip
        self._project = project
        self._scene = scene
        self._stylizer = stylizer
        self._easel = easel
        self._begin_style = begin_style
        easel.stand_in = self._stand_in

    def _stand_in(self, number: int) -> Callable[[], Layer] | None:
        engine, style = self._stylizer.look_without(number)
        if not (style and self._project.is_at_hand(number)):
            return None

        def coat() -> Layer:
            from ...stylizers.stills import painted_still  # It is slow to load.

            frame = self._project.snapshot(number).frame
            size = canvas_size(size_of(frame))
            return Layer.of(painted_still(frame, replace(style, size=size), engine).rgba).resized(
                size
            )

        return coat

    def _add(self, frame: np.ndarray) -> int:
        """Another painter's style is not added to: the keyframe begins one of its own."""
        if self._project.style.travelled:
            self._begin_style()
        return self._project.add_keyframe(frame)

    def freeze(self) -> int:
        """Make a keyframe of the newest frame, or for a model of a sphere. Returns its number.

        After a countdown it takes a frame from just before, if that is sharper or has open eyes.
        """
        if isinstance(self._scene.source, Turntable):
            return self._add(bare_sphere())
        frame, _ = shown = self.still()
        if max(size := size_of(frame.image)) < COARSEST_SIDE:
            self._project.notices.append(too_small("That picture", size))
        number = self._add(frame.image)
        self._easel.live_coat = (number, coat) if (coat := shown.as_coat()) else None
        return number

    def still(self) -> Shown:
        """The frame to freeze. From now on the camera keeps its exposure, to match it."""
        if (frame := self._scene.present_frame()) is None:
            if self._scene.frames.item:
                raise WetpaintError(
                    "The camera sends no picture to freeze: check its cable and its power."
                )
            raise WetpaintError("There is no picture to freeze: choose a camera or a video first.")
        if isinstance(self._scene.source, Camera):
            self._scene.source.hold = True
        return self._stylizer.recent.to_freeze(self._scene.plugged_at) or Shown(frame, None)

    def freeze_suggestion(self) -> int:
        """Make a keyframe of the recent pose that the paintings cover least."""
        if (suggestion := self._stylizer.next_pose.suggestion) is None:
            raise WetpaintError("The paintings cover all that was seen: try a new pose.")
        return self._add(suggestion.frame)
