"""The network's picture of a frame, and how much of it each place takes."""

from collections.abc import Mapping
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.masks import where
from ...synthesis.motion.drawing import NEAR, draw_through, words
from ...synthesis.motion.fields import box, ramp
from ...synthesis.motion.flow import grey, warp
from ...synthesis.motion.temporal import steadied
from ...synthesis.strokes.laying import cell_gaps, correction, wash_of
from ...tracking.poses import Tracked
from ...tracking.scene import Scene
from ..cutouts.compositor import Compositor
from ..style import Controls
from .painter import Painter
from .trust import Trust
from .underpainting import underpainting

CHANGED = 4.5, 9.0
"""Levels between the frame and the posed photo. Less is the camera's noise."""
UNLIKE = 10.0, 20.0
"""Levels between the network's pictures of the two. Beyond this, outlines would be ghosts."""
OPEN, STAYS_OPEN = 0.6, 0.35
"""Paint is laid afresh from this far along those ramps, and goes on being so from this much less."""
HEALING = 0.2
"""The share of fresh paint that gives way to carried paint in a frame."""
FORMS = 0.012
"""In the picture's longer side: the reach of Faithfulness at either end."""
FAINT = 0.02
"""Less trust than this, or less fresh paint, is none."""


class Draft(NamedTuple):
    colours: np.ndarray
    """RGBA, at the network's size. Alpha says whether such things are painted at all."""
    small: np.ndarray
    explained: np.ndarray
    """At the small size: the same, and the network's picture of the photo, carried along."""
    say: np.ndarray
    fresh: np.ndarray
    trust: np.ndarray
    """For each cell: how far the difference of those two corrects the carried paint, the share of
    fresh paint, and the network's share in that."""

    @property
    def hidden(self) -> np.ndarray:
        """The cells in which the carried paint is of no use."""
        return cv2.erode(self.fresh * self.trust, NEAR) > 0.999

    @property
    def heard(self) -> np.ndarray:
        """The cells in which it changes the carried paint."""
        return np.maximum(self.say, self.fresh) > FAINT

    def underpainted(self, scene: Scene, tracked: Tracked, carried: np.ndarray) -> "Draft":
        """With the colours of the carried paint nearby, as far as the network has no say."""
        if not (wanted := where(self.fresh * (1 - self.trust) > 4 * FAINT)).any():
            return self
        under = underpainting(scene.small, tracked.lead.expected, carried, wanted)
        under = cv2.resize(under, size_of(colours := self.colours.copy()))
        cv2.mixChannels([colours], [under], [3, 3])
        opacity = (1 - self.trust) * (cv2.dilate(wanted, NEAR) > 0)
        draw_through(colours, under, np.zeros_like(tracked.flow), opacity)
        return self._replace(colours=colours)

    def wash(self) -> np.ndarray:
        """See `synthesis.strokes.laying`."""
        shares = cv2.convertScaleAbs(cv2.merge([self.say, self.fresh]), alpha=255)
        shares = cv2.resize(shares, size_of(self.small))
        return wash_of(
            correction(words(self.small), words(self.explained), shares), words(self.colours)
        )


def _alpha(guide: np.ndarray, like: np.ndarray) -> np.ndarray:
    return shrink(cv2.extractChannel(guide, 3), size_of(like)) * np.float32(1 / 255)


def _as_faithful(colours: np.ndarray, seen: np.ndarray, faithfulness: float) -> np.ndarray:
    """Below its middle, the network's forms are broader. Above, the frame's own show through."""
    if faithfulness == 0.5:
        return colours
    side = (2 * round(FORMS * abs(2 * faithfulness - 1) * max(seen.shape)) + 1,) * 2
    if faithfulness < 0.5:
        return cv2.blur(colours, side)
    detail = cv2.subtract(tones := grey(seen), cv2.blur(tones, side), dtype=cv2.CV_16S) // 2
    return cv2.add(colours, cv2.merge([detail, detail, detail, 0 * detail]), dtype=cv2.CV_8U)


class Drafter:
    def __init__(self) -> None:
        self._calm = np.zeros((0, 0, 3), np.uint8)
        self._fresh = np.zeros((0, 0), np.float32)

    def _seen(self, scene: Scene, tracked: Tracked, painter: Painter) -> np.ndarray:
        """The frame at the keyframe's exposure, with less noise where things stand still."""
        image = shrink(scene.picture, painter.size_for(size_of(scene.picture)))
        image = np.require(image, requirements=["C", "W"])
        if self._calm.shape == image.shape and not tracked.anew:
            image = steadied(image, self._calm)
        self._calm, gain = image, tracked.lead.gain
        return image if (gain == 1).all() else cv2.transform(image, np.diag(1 / gain))

    def _before(self, tracked: Tracked) -> np.ndarray:
        """The last frame's fresh paint, in this one."""
        if tracked.anew or self._fresh.shape != tracked.torn.shape:
            return np.zeros_like(tracked.torn)
        return warp(self._fresh, tracked.flow)

    def draft(
        self, scene: Scene, tracked: Tracked, compositor: Compositor,
        painter: Painter, trusts: Mapping[int, Trust], controls: Controls,
    ) -> Draft | None:  # fmt: skip
        """None if the carried paint is right as it is."""
        torn, lead, small = tracked.torn, tracked.lead, size_of(scene.small)
        trusted = any(trusts[pose.number].network.max() > FAINT for pose in tracked.poses)
        if not (trusted or torn.max() > FAINT):
            self._fresh = self._fresh[:0]
            return None
        trust = say = np.zeros_like(torn)
        if trusted or not lead.familiar:
            gaussians = compositor.draw_guide(tracked, "gaussians", lambda n: trusts[n].gaussians)
            seen = self._seen(scene, tracked, painter)
            colours = painter.paint(seen, cv2.cvtColor(gaussians, cv2.COLOR_RGBA2RGB))
            trust = _alpha(gaussians, torn) if lead.familiar else np.ones_like(torn)
        else:
            colours = painter.by_table(seen := scene.small)
        explained = painted = shrink(colours, small)
        fresh = torn
        if trusted:
            explained = compositor.draw_guide(tracked, "explained", lambda n: trusts[n].explained)
            gaps = [cell_gaps(words(scene.rgba), words(pose.expected)) for pose in tracked.poses]
            changed = ramp(cv2.dilate(box(tracked.blended(gaps), 3), NEAR), *CHANGED)
            unlike = ramp(
                cell_gaps(words(painted), words(explained)) * controls.strictness, *UNLIKE
            )
            stretched = tracked.blended([pose.stretched for pose in tracked.poses])
            # Half of one set of marks over half of another would look soft, so it is all or none.
            before = self._before(tracked)
            worn = np.maximum(changed * unlike, stretched) > OPEN - STAYS_OPEN * cv2.erode(
                before, NEAR
            )
            worn = box(cv2.dilate(worn.view(np.uint8), NEAR), 3)
            held = _alpha(explained, torn)
            self._fresh = fresh = np.maximum(worn + held * (torn - worn), before - HEALING)
            say = changed * (1 - held)
        colours = _as_faithful(colours, seen, controls.faithfulness)
        return Draft(colours, painted, explained, say, fresh, trust)
