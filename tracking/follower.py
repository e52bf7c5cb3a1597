"""Following one keyframe, with no more than its held paint needs."""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, shrink, size_of
from .crowd import HELPER
from .layered import Layered
from .options import TrackingOptions
from .people.models import Models
from .pinned import Pinned
from .poses import KeyPose, Parting
from .rig.cast import Cast, people_in, read_cast
from .rig.troupe import Troupe
from .scene import Scene
from .sheet import Sheet

REPAINT_BEAT = 15
"""Frames between searches for the painted eyes and mouth, while the artist paints."""

_reader = ThreadPoolExecutor(1, "cast")


class Held(NamedTuple):
    """A keyframe's paint that only carrying can keep."""

    cells: np.ndarray
    """From 0 to 1."""
    things_only: bool = False
    """Whether that is only what was added to a painting which keeps to its photo."""


def _read(key: Scene, models: Models) -> Cast:
    people = HELPER.submit(people_in, key.picture, models).result()
    return read_cast(key.small, size_of(key.picture), *people, key.options.rig)


class Follower:
    def __init__(self, keyframe: Keyframe, grid: Size, options: TrackingOptions) -> None:
        self.keyframe, self.key = keyframe, Scene(keyframe.frame, grid, options)
        self._cast: Cast | None = None
        """None until its people have been looked for."""
        self._reading: Future[Cast] | None = None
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
        self.motion: Sheet | Pinned | Layered = self._sheet

    def may_need_people(self, held: Held) -> bool:
        """Any thread may ask."""
        if (cast := self._cast) is None or not held.things_only:
            return cast != []
        worn = sum(cv2.mean(held.cells * (painted.reach[::2, ::2] > 0))[0] for painted in cast)
        return worn > self.key.options.choice.held_on_people

    def read_cast(self, models: Models | None) -> None:
        """Begin to find out who is in the keyframe."""
        if models and self._cast is None and not self._reading:
            self._reading = _reader.submit(_read, self.key, models)

    def _meet_people(self, scene: Scene, live: bool) -> None:
        """Once there are models for that. A file waits for it."""
        self.read_cast(scene.crowd and scene.crowd.models)
        if self._reading and (not live or self._reading.done()):
            reading, self._reading, cast = self._reading, None, []
            try:
                cast = reading.result()
            finally:  # Not sooner: another thread stops looking for people once it is empty.
                self._cast, self._layered = cast, None
            self._troupe = Troupe(cast, self.key.options.rig) if cast else None
            self._parting = Parting(cast, things_only=True)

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

    def prepare(self, scene: Scene, keyframe: Keyframe, held: Held, live: bool) -> None:
        """Take the newest paint, and choose how to follow it."""
        self.keyframe, options, share = keyframe, scene.options.choice, cv2.mean(held.cells)[0]
        if share > options.held_on_people:
            self._meet_people(scene, live)
        rigged = isinstance(self.motion, Pinned | Layered) or scene.crowd is not None
        awaited = self._reading or (self._troupe and not rigged and self.may_need_people(held))
        self._unrigged = bool(awaited) and share > options.held_on_people
        if (troupe := self._troupe) and share > options.held_on_people and rigged:
            self._dress(troupe, held)
            if troupe.has_invented_face or not held.things_only:
                self.motion = self._in_layers(share)
            elif not self.may_need_people(held):
                self.motion = self._sheet
            elif not isinstance(self.motion, Pinned):
                self.motion = Pinned(self._sheet, troupe, self._parting)
            return
        least = options.held_on_things / (2 if self.motion is self._layered else 1)
        self.motion = (
            self._in_layers(share) if share > least and not self._unrigged else self._sheet
        )

    def pose(self, scene: Scene, strictness: float, likeness: float, own: bool) -> KeyPose:
        match self.motion:
            case Layered():
                return self.motion.pose(scene, strictness, likeness, own)
            case Pinned():
                return self.motion.pose(scene, strictness, likeness)
            case Sheet():
                return self.motion.pose(scene, 0 if self._unrigged else strictness)
