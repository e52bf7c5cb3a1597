"""The paintings, carried to where the tracker says. What that leaves wrong is for an engine."""

from collections.abc import Callable, Mapping

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...synthesis.motion.drawing import NEAR, draw_through
from ...tracking.poses import KeyPose, Parting, Tracked
from ...tracking.scene import Scene
from .puppet import Guide, Puppet

KEPT = 8
"""Puppets. A keyframe that is tried again and again is not cut out each time."""


class Compositor:
    def __init__(self) -> None:
        self.puppets: dict[int, Puppet] = {}
        """By their keyframes' numbers, the most recently drawn last."""

    def dress(
        self,
        tracked: Tracked,
        keyframes: Mapping[int, Keyframe],
        size: Size,
        live: bool,
    ) -> None:
        """Take in the newest paint, to be drawn at this size."""
        self.puppets = dict([item for item in self.puppets.items() if item[0] in keyframes][-KEPT:])
        for pose in tracked.poses:
            puppet = self.puppets.pop(pose.number, None) or Puppet()
            self.puppets[pose.number] = puppet
            small = size_of(pose.expected)
            puppet.dress(keyframes[pose.number], pose.parting, small, size, live, pose.coming)

    def painting(self, keyframe: Keyframe, size: Size, small: Size) -> np.ndarray:
        """RGBA, also of a keyframe that is not being followed."""
        puppet = self.puppets[keyframe.number] = self.puppets.pop(keyframe.number, None) or Puppet()
        puppet.take_paint(keyframe, size, small)
        return puppet.paint

    def can_draw(self, number: int, parting: Parting) -> bool:
        """Whether a keyframe has been cut that way. Any thread may ask."""
        return bool((puppet := self.puppets.get(number)) and puppet.can_draw(parting))

    def _blended(
        self, tracked: Tracked, draw: Callable[[Puppet, KeyPose, np.ndarray], np.ndarray]
    ) -> np.ndarray:
        out, drawn = None, np.float32(1e-9)
        for pose, share in zip(tracked.poses, tracked.shares, strict=True):
            if out is None or share.any():
                picture = draw(self.puppets[pose.number], pose, cv2.dilate(np.sign(share), NEAR))
                drawn = drawn + share
                if out is None:
                    out = picture
                else:
                    draw_through(out, picture, np.zeros_like(tracked.flow), share / drawn)
        assert out is not None
        return out

    def draw(
        self, tracked: Tracked, scene: Scene, wobble: np.ndarray | None = None,
        hidden: np.ndarray | None = None,
    ) -> np.ndarray:  # fmt: skip
        """RGBA: each painting where it has a share. Cells that will be `hidden` may be wrong."""
        shown = np.float32(1) if hidden is None else ~hidden
        return self._blended(
            tracked, lambda each, pose, needed: each.draw(pose, scene, needed * shown, wobble)
        )

    def draw_guide(
        self, tracked: Tracked, name: str, guide_of: Callable[[int], Guide]
    ) -> np.ndarray:
        """RGBA: a small picture for each keyframe's number, carried just as its paint is."""
        return self._blended(
            tracked,
            lambda each, pose, needed: each.draw_guide(pose, needed, name, guide_of(pose.number)),
        )
