"""Following one keyframe, with no more than its held paint needs."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, shrink, size_of
from .layered import Layered
from .options import TrackingOptions
from .poses import KeyPose, Parting
from .rig.cast import Cast, is_a_crowd
from .rig.troupe import Troupe, has_invented_face
from .scene import Scene
from .sheet import Sheet

REPAINT_BEAT = 15
"""Frames between searches for the painted eyes and mouth, while the artist paints."""

CanDraw = Callable[[int, Parting], bool]
"""Whether the paint of the keyframe with that number has been cut that way."""
_thread = ThreadPoolExecutor(1, "rigger")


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
        self._dressing: Future[None] | None = None
        self._dressed_ago = 0
        self._coming: Parting | None = None
        self._unrigged = False
        """Until the rig is ready, a fresh stroke on a person must not tear."""
        self.restart()

    def restart(self) -> None:
        """From the keyframe's own pose."""
        self._sheet = Sheet(self.key, self.keyframe.number)
        self.motion: Sheet | Layered = self._sheet

    def meet(self, cast: Cast | None) -> None:
        if cast is not None and cast is not self.cast:
            self._troupe = Troupe(cast, self.key.options.rig) if cast else None
            self.cast, self._layered, self._dressed = cast, None, None
            self._dressing = None

    def _dress(self, troupe: Troupe, held: Held, wait: bool) -> None:
        last, self._dressed_ago = self._dressed, self._dressed_ago + 1
        changed = last and (last[0] is not self.keyframe or last[1].cells is not held.cells)
        if not self._dressing and (last is None or (changed and self._dressed_ago > REPAINT_BEAT)):
            self._dressed, self._dressed_ago = (self.keyframe, held), 0
            key, size = self.keyframe, size_of(self.key.small)
            self._dressing = _thread.submit(
                lambda: troupe.repaint(shrink(key.composite(), size), held.cells)
            )
        if self._dressing and (wait or self._dressing.done()):
            dressing, self._dressing = self._dressing, None
            dressing.result()

    def _layers(self) -> Layered:
        self._layered = self._layered or Layered(self.key, self.keyframe.number, self._troupe)
        return self._layered

    def _in_layers(self, share: float) -> Layered:
        if self.motion is not (layered := self._layers()):
            layered.rest()
        layered.wholly_held = share > 1 - self.key.options.choice.held_on_people
        return layered

    def prepare(
        self, scene: Scene, keyframe: Keyframe, held: Held, can_draw: CanDraw | None
    ) -> None:
        """Take the newest paint, and choose how to follow it. Without `can_draw`, it waits."""
        self.keyframe, options, share = keyframe, scene.options.choice, cv2.mean(held.cells)[0]
        layered, self._coming = self.motion is self._layered, None
        if self.cast is None:
            self._unrigged, layered = share > options.held_on_people, False
        elif self._troupe and held.needs_rig(self.cast, scene.options):
            self._dress(self._troupe, held, wait=not can_draw)
            parting = self._layers().parting
            cut = not can_draw or can_draw(keyframe.number, parting)
            layered = layered or (cut and self._troupe.dressed and scene.crowd is not None)
            self._unrigged, self._coming = not layered, parting if can_draw else None
        else:
            things = not self._troupe and share > options.held_on_things / (1 + layered)
            self._unrigged, layered = False, things
        self.motion = self._in_layers(share) if layered else self._sheet

    def pose(self, scene: Scene, strictness: float, likeness: float, own: bool) -> KeyPose:
        if isinstance(self.motion, Layered):
            return self.motion.pose(scene, strictness, likeness, own)
        pose = self.motion.pose(scene, 0 if self._unrigged else strictness)
        return replace(pose, coming=self._coming)
