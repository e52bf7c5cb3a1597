"""Following one keyframe, with no more than its held paint needs."""

from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, shrink, size_of
from .layered import Layered
from .options import TrackingOptions
from .poses import KeyPose
from .rig.cast import Cast, is_a_crowd
from .rig.troupe import Troupe, has_invented_face
from .scene import Scene
from .sheet import Sheet

REPAINT_BEAT = 15
"""Frames between searches for the painted eyes and mouth, while the artist paints."""


class Held(NamedTuple):
    """A keyframe's paint that only carrying can keep."""

    cells: np.ndarray
    """From 0 to 1."""
    faithful: bool = False
    """Whether that is only what was added to a painting which keeps to its photo."""

    def needs_rig(self, cast: Cast, options: TrackingOptions) -> bool:
        if not cast or cv2.mean(self.cells)[0] <= options.choice.held_on_people:
            return False
        if is_a_crowd(cast, options.rig):
            return False
        return not self.faithful or any(has_invented_face(p, self.cells, options.rig) for p in cast)


class Follower:
    def __init__(self, keyframe: Keyframe, grid: Size, options: TrackingOptions) -> None:
        self.keyframe, self.key = keyframe, Scene(keyframe.frame, grid, options)
        self.cast: Cast | None = None
        """None until its people have been looked for."""
        self._troupe: Troupe | None = None
        self._layered: Layered | None = None
        self._dressed: tuple[Keyframe, Held] | None = None
        self._dressed_ago = 0
        self._unrigged = False
        """While its people are still being found, a fresh stroke on one of them must not tear."""
        self.restart()

    def restart(self) -> None:
        """From the keyframe's own pose."""
        self._sheet = Sheet(self.key, self.keyframe.number)
        self.motion: Sheet | Layered = self._sheet

    def meet(self, cast: Cast | None) -> None:
        if cast is not None and cast is not self.cast:
            self._troupe = Troupe(cast, self.key.options.rig) if cast else None
            self.cast, self._layered, self._dressed = cast, None, None

    def _dress(self, troupe: Troupe, held: Held) -> None:
        last, self._dressed_ago = self._dressed, self._dressed_ago + 1
        changed = last and (last[0] is not self.keyframe or last[1].cells is not held.cells)
        if last is None or (changed and self._dressed_ago > REPAINT_BEAT):
            self._dressed, self._dressed_ago = (self.keyframe, held), 0
            troupe.repaint(shrink(self.keyframe.composite(), size_of(self.key.small)), held.cells)

    def _in_layers(self, share: float) -> Layered:
        self._layered = self._layered or Layered(self.key, self.keyframe.number, self._troupe)
        if self.motion is not self._layered:
            self._layered.rest()
        self._layered.wholly_held = share > 1 - self.key.options.choice.held_on_people
        return self._layered

    def prepare(self, scene: Scene, keyframe: Keyframe, held: Held) -> None:
        """Take the newest paint, and choose how to follow it."""
        self.keyframe, options, share = keyframe, scene.options.choice, cv2.mean(held.cells)[0]
        layered = self.motion is self._layered
        if self.cast is None:
            self._unrigged, layered = share > options.held_on_people, False
        elif self._troupe:
            rigged = held.needs_rig(self.cast, scene.options)
            layered = rigged and (layered or scene.crowd is not None)
            self._unrigged = rigged and not layered
            if layered:
                self._dress(self._troupe, held)
        else:
            self._unrigged, layered = False, share > options.held_on_things / (1 + layered)
        self.motion = self._in_layers(share) if layered else self._sheet

    def pose(self, scene: Scene, strictness: float, likeness: float, own: bool) -> KeyPose:
        if isinstance(self.motion, Layered):
            return self.motion.pose(scene, strictness, likeness, own)
        return self.motion.pose(scene, 0 if self._unrigged else strictness)
