"""Running the network on a frame, with its Gaussians carried to where the tracker says."""

from collections.abc import Mapping
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.drawing import NEAR, draw_through, words
from ...synthesis.motion.fields import length
from ...synthesis.motion.temporal import steadied
from ...synthesis.strokes.guiding import steady
from ...tracking.poses import Tracked
from ...tracking.scene import Scene
from ..trust.measuring import Trust
from ..trust.painter import Painter
from .staging import Stager

FAINT = 0.02
"""Less trust than this, or less fresh paint, is none."""
STEADYING = 232, 44
"""The most 256ths of the last picture that are kept, and the levels of change at which none are."""


class Sketch(NamedTuple):
    colours: np.ndarray
    """RGBA, at the network's size. Alpha says whether such things are painted at all."""
    seen: np.ndarray
    """The frame that it was made from."""
    trust: np.ndarray
    """For each cell: its share in fresh paint."""


class Sketcher:
    def __init__(self, stager: Stager) -> None:
        self._stager = stager
        self._calm = np.zeros((0, 0, 3), np.uint8)
        self._last = np.zeros((0, 0, 4), np.uint8)

    def _seen(self, scene: Scene, tracked: Tracked, painter: Painter) -> np.ndarray:
        """The frame at the keyframe's exposure, with less noise where things stand still."""
        image = scene.at(painter.size_for(size_of(scene.picture)))
        image = np.require(image, requirements=["C", "W"])
        if self._calm.shape == image.shape and not tracked.anew:
            image = steadied(image, self._calm)
        self._calm, gain = image, tracked.lead.gain
        if (staged := self._stager.staged(image, scene, tracked.anew)) is not None:
            return staged
        return image if (gain == 1).all() else cv2.transform(image, np.diag(1 / gain))

    def _steady(self, colours: np.ndarray, tracked: Tracked) -> None:
        """A pen line would come and go with the least change of the frame, or of the weights."""
        last, self._last = self._last, colours
        if last.shape == colours.shape and not tracked.anew:
            past, zoom = last.copy(), np.divide(size_of(last), size_of(tracked.flow))
            moving = cv2.dilate((length(tracked.flow) > 0).view(np.uint8), NEAR)
            draw_through(past, last, cv2.transform(tracked.flow, np.diag(zoom)), moving)
            steady(words(colours), words(past), *STEADYING)

    def sketch(
        self, scene: Scene, tracked: Tracked, painter: Painter, trusts: Mapping[int, Trust]
    ) -> Sketch | None:
        """None where the network has earned no say at all, and so need not run."""
        trusted = any(trusts[pose.number].network.max() > FAINT for pose in tracked.poses)
        if tracked.lead.familiar and not trusted:
            self._last = self._last[:0]
            return None
        carried = tracked.carried(lambda number: trusts[number].gaussians)
        seen = self._seen(scene, tracked, painter)
        colours = painter.paint(seen, cv2.cvtColor(carried, cv2.COLOR_RGBA2RGB))
        self._steady(colours, tracked)
        trust = cv2.extractChannel(carried, 3) * np.float32(1 / 255)
        return Sketch(colours, seen, trust if tracked.lead.familiar else np.ones_like(trust))
