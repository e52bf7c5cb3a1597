"""Following one keyframe, with no more than its held paint needs."""

from typing import NamedTuple

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size
from .layered import Layered
from .options import TrackingOptions
from .poses import KeyPose
from .rig.building import Rig
from .rig.posing import RigPoser
from .scene import Scene
from .sheet import Sheet


class Target(NamedTuple):
    """A keyframe, and all that tracking is told of its paint."""

    keyframe: Keyframe
    held: float
    """The share that only carrying can keep."""
    peopled: bool = False
    rig: Rig | None = None
    settled: bool = True
    """Until it is known how to follow it, a fresh stroke on a person must not tear."""
    wet: bool = False
    """Whether it has strokes that are yet to be judged."""


class Follower:
    def __init__(self, keyframe: Keyframe, grid: Size, options: TrackingOptions) -> None:
        self.keyframe = keyframe
        self.key = Scene(keyframe.frame, grid, options)
        self._poser: RigPoser | None = None
        self._layered: Layered | None = None
        self._may_tear = True
        self._wet = False
        self.restart()

    def restart(self) -> None:
        """From the keyframe's own pose."""
        self._sheet = Sheet(self.key, self.keyframe.number)
        self.motion: Sheet | Layered = self._sheet

    def _in_layers(self, target: Target) -> Layered:
        options = self.key.options
        if target.rig and not self._poser:
            self._poser, self._layered = RigPoser(target.rig, options.rig), None
        elif target.rig and self._poser:
            self._poser.rig = target.rig
        self._layered = self._layered or Layered(self.key, self.keyframe.number, self._poser)
        if self.motion is not self._layered:
            self._layered.rest()
        self._layered.wholly_held = target.held > 1 - options.choice.held_on_people
        return self._layered

    def prepare(self, scene: Scene, target: Target) -> None:
        """Take the newest paint, and choose how to follow it."""
        self.keyframe = target.keyframe
        layered = self.motion is self._layered
        if target.rig:
            layered = layered or scene.crowd is not None
        else:
            least = scene.options.choice.held_on_things / (1 + layered)
            layered = target.settled and not target.peopled and target.held > least
        self._wet = target.wet
        self._may_tear = target.settled and not target.rig
        self.motion = self._in_layers(target) if layered else self._sheet

    def pose(self, scene: Scene, strictness: float, likeness: float, own: bool) -> KeyPose:
        if isinstance(self.motion, Layered):
            return self.motion.pose(scene, strictness, likeness, own)
        return self.motion.pose(scene, strictness * self._may_tear, self._wet)
