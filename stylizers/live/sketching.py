"""Running the network where its answer will be used, with its Gaussians carried along."""

from collections.abc import Mapping
from typing import NamedTuple

import cv2
import numpy as np

from ...analysis.trust.measuring import FAINT, Trust
from ...analysis.trust.painter import Painter
from ...media.pictures.images import shrink, size_of
from ...media.pictures.rects import Rect, rect_where, whole_of
from ...synthesis.levels import box, ramp
from ...synthesis.masks import square, where
from ...synthesis.motion.drawing import NEAR, draw_through, words
from ...synthesis.motion.fields import length
from ...synthesis.motion.temporal import steadied
from ...synthesis.strokes.guiding import cell_gaps, steady
from ...tracking.poses import Tracked
from ...tracking.scene import Scene

CHANGED = 4.5, 9.0
"""Levels between the frame and the posed photo. Less is the camera's noise."""
HEALING = 0.2
"""The share of fresh paint that gives way to carried paint in a frame."""
STIRRED = 3
"""Levels. Where the frame has changed by no more since, the network's last answer stands."""
AROUND = 7
"""Cells: the side of the square around fresh paint that its search looks at."""
STEADY_MEMORY = 232
STEADY_LEVELS = 44
"""The most 256ths of the last picture that are kept, and the levels of change at which none are."""


class Sketch(NamedTuple):
    colours: np.ndarray
    """RGBA, at the network's size. Alpha says whether such things are painted at all."""
    seen: np.ndarray
    """The frame that it was made from."""
    trust: np.ndarray
    changed: np.ndarray
    """For each cell: its share in fresh paint, and whether the frame differs from the photo."""


class Steadier:
    """A pen line would come and go with the least change of the frame, or of the weights.

    A painting's marks hide that, and its colours would only lag.
    """

    def __init__(self) -> None:
        self._last = np.zeros((0, 0, 4), np.uint8)

    def steady(self, colours: np.ndarray, tracked: Tracked, share: float) -> None:
        """An RGBA guide, in place."""
        last, self._last = self._last, colours
        if share and last.shape == colours.shape and not tracked.anew:
            past, zoom = last.copy(), np.divide(size_of(last), size_of(tracked.flow))
            moving = cv2.dilate((length(tracked.flow) > 0).view(np.uint8), NEAR)
            draw_through(past, last, cv2.transform(tracked.flow, np.diag(zoom)), moving)
            steady(words(colours), words(past), round(share * STEADY_MEMORY), STEADY_LEVELS)


class Sketcher:
    def __init__(self, always_steadied: bool) -> None:
        self._always_steadied = always_steadied
        self._steadier = Steadier()
        self._calm = np.zeros((0, 0, 3), np.uint8)
        self._answer = np.zeros((0, 0, 4), np.uint8)
        self._painter: Painter | None = None
        self._needed = np.zeros((0, 0), np.float32)
        self._asked = np.zeros((0, 0, 4), np.uint8)
        """The small RGBA frame as the network last saw each part. It is clear where it has not."""

    def _seen(self, scene: Scene, tracked: Tracked, painter: Painter) -> np.ndarray:
        """The frame at the keyframe's exposure, with less noise where things stand still."""
        image = scene.at(painter.size_for(size_of(scene.picture)))
        image = np.require(image, requirements=["C", "W"])
        if self._calm.shape == image.shape and not tracked.anew:
            image = steadied(image, self._calm)
        self._calm = image
        return tracked.lead.relit(image)

    def _due(self, seen: np.ndarray, needed: np.ndarray, painter: Painter) -> Rect | None:
        """The box around the cells that are needed, and for which the last answer does not hold."""
        small = cv2.cvtColor(
            shrink(seen, (2 * needed.shape[1], 2 * len(needed))), cv2.COLOR_RGB2RGBA
        )
        if self._answer.shape[:2] != seen.shape[:2] or self._asked.shape != small.shape:
            self._answer = np.zeros((*seen.shape[:2], 4), np.uint8)
            self._needed, self._asked, self._painter = needed, small, painter
            return whole_of(seen)
        if painter is not self._painter:
            self._asked, self._painter = np.zeros_like(small), painter
        self._needed = np.maximum(needed, self._needed - HEALING)
        stale = cell_gaps(words(small), words(self._asked)) > STIRRED
        stale |= self._asked[::2, ::2, 3] == 0
        due = stale & (cv2.dilate(where(self._needed > FAINT), square(AROUND)) > 0)
        if there := rect_where(due, size_of(small), 0):
            self._asked[there] = small[there]
        return rect_where(due, size_of(seen))

    def sketch(
        self, scene: Scene, tracked: Tracked, painter: Painter, trusts: Mapping[int, Trust]
    ) -> Sketch | None:
        """None where the network has earned no say at all, and so need not run."""
        familiar = tracked.lead.familiar
        if familiar and not any(trusts[p.number].has_any for p in tracked.poses):
            self._steadier = Steadier()
            return None
        changes = [cell_gaps(words(scene.rgba), words(pose.expected)) for pose in tracked.poses]
        changed = ramp(cv2.dilate(box(tracked.blended(changes), 3), NEAR), *CHANGED)
        carried = tracked.carried(lambda number: trusts[number].gaussians)
        seen = self._seen(scene, tracked, painter)
        needed = np.maximum(np.maximum(changed, tracked.stretched), tracked.torn)
        if rect := self._due(seen, needed, painter):
            gaussians = cv2.cvtColor(carried, cv2.COLOR_RGBA2RGB)
            self._answer[rect] = painter.paint(seen, gaussians, rect)
        colours = self._answer.copy()
        drawn = trusts[tracked.lead.number].trial.drawn
        self._steadier.steady(colours, tracked, 1.0 if self._always_steadied else drawn)
        trust = cv2.extractChannel(carried, 3) * np.float32(1 / 255)
        return Sketch(colours, seen, trust if familiar else np.ones_like(trust), changed)
