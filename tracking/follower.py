"""Following one keyframe: as a sheet, or in layers once it has paint that must stay in place."""

from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, size_of
from .layered import Layered
from .options import TrackingOptions
from .people.models import Models
from .rig.cast import Cast, people_in, read_cast
from .scene import Scene
from .sheet import Sheet

_reader = ThreadPoolExecutor(1, "cast")


def _read(key: Scene, models: Models) -> Cast:
    people = people_in(key.picture, models)
    return read_cast(key.small, size_of(key.picture), *people, key.options.rig)


class Follower:
    def __init__(self, keyframe: Keyframe, grid: Size, options: TrackingOptions) -> None:
        self.keyframe, self.key = keyframe, Scene(keyframe.frame, grid, options)
        self.motion: Sheet | Layered = Sheet(self.key, keyframe.number)
        self.cast: Cast | None = None
        """None until its people have been looked for."""
        self._reading: Future[Cast] | None = None
        self._layered: Layered | None = None

    def restart(self) -> None:
        """From the keyframe's own pose."""
        self.motion = Sheet(self.key, self.keyframe.number)

    def _meet_people(self, scene: Scene, live: bool) -> None:
        """Find out who is in the keyframe, once there are models for it. A file waits for that."""
        if scene.crowd and self.cast is None and not self._reading:
            self._reading = _reader.submit(_read, self.key, scene.crowd.models)
        if self._reading and (not live or self._reading.done()):
            reading, self._reading, cast = self._reading, None, []
            try:
                cast = reading.result()
            finally:  # Not sooner: another thread stops looking for people once it is empty.
                self.cast, self._layered = cast, None

    def prepare(self, scene: Scene, keyframe: Keyframe, held: np.ndarray, live: bool) -> None:
        """`held` is from 0 to 1 for each of its cells: paint that only carrying can keep."""
        self.keyframe, options, share = keyframe, scene.options.choice, float(held.mean())
        if share > options.held_on_people:
            self._meet_people(scene, live)
        least = options.held_on_people if self.cast else options.held_on_things
        if self._reading or share <= least / (2 if self.motion is self._layered else 1):
            if not isinstance(self.motion, Sheet):
                self.restart()
            return
        self._layered = self._layered or Layered(self.key, keyframe.number, self.cast or [])
        if self.motion is not self._layered:
            self.motion = self._layered
            self._layered.rest()
        self._layered.repaint(keyframe, held)
