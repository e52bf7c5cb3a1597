"""How much of the network's picture each place takes."""

from collections.abc import Mapping
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.levels import box, ramp
from ...synthesis.masks import where
from ...synthesis.motion.drawing import NEAR, draw_through, words
from ...synthesis.motion.flow import grey, warp
from ...synthesis.strokes.laying import cell_gaps, correction, wash_of
from ...tracking.poses import Tracked
from ...tracking.scene import Scene
from ..cutouts.compositor import Compositor
from ..style import Controls
from ..trust.measuring import Trust
from ..trust.painter import Painter
from .sketching import FAINT, Sketch
from .underpainting import Underpainter

CHANGED = 4.5, 9.0
"""Levels between the frame and the posed photo. Less is the camera's noise."""
UNLIKE = 10.0, 20.0
"""Levels between the network's pictures of the two. Beyond this, outlines would be ghosts."""
FORGIVEN, HEARD = 0.7, (0.3, 0.9)
"""In the painter's looseness: what is added to that, and the differences that correct the paint."""
FITS = 40.0, 20.0
"""Within these levels of the two, fresh paint takes the broad colours that the painter added."""
OPEN, STAYS_OPEN = 0.6, 0.35
"""Paint is laid afresh from this far along those ramps, and goes on from this much less."""
HEALING = 0.2
"""The share of fresh paint that gives way to carried paint in a frame."""
FORMS = 0.012
"""In the picture's longer side: the reach of Faithfulness at either end."""


class Draft(NamedTuple):
    colours: np.ndarray
    """RGBA, at the network's size. Alpha says whether such things are painted at all."""
    small: np.ndarray
    explained: np.ndarray
    """At the small size: the same, and the network's picture of the photo, carried along."""
    remainder: np.ndarray
    """RGBA for each cell, around 128: the painter's own broad colours, and their share."""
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

    def wash(self, colours: np.ndarray, width: int) -> np.ndarray:
        """For its `colours` as words, once strokes have dragged them, on a picture so wide."""
        size, shares = size_of(self.small), [self.say * (1 - self.fresh), self.fresh]
        shares = cv2.resize(cv2.convertScaleAbs(cv2.merge(shares), alpha=255), size)
        remainder = words(cv2.resize(self.remainder, size))
        corrections = correction(words(self.small), words(self.explained), remainder, shares)
        return _no_wider(wash_of(_no_wider(corrections, colours.shape[1]), colours), width)


def _no_wider(picture: np.ndarray, width: int) -> np.ndarray:
    if picture.shape[1] <= width:
        return picture
    rgba = picture.view(np.uint8).reshape(*picture.shape, 4)
    return words(cv2.resize(rgba, (width, len(picture))))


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
        self._fresh = np.zeros((0, 0), np.float32)
        self._underpainter, self._underpainted = Underpainter(), False

    def _fresh_paint(self, worn: np.ndarray, held: np.ndarray, tracked: Tracked) -> np.ndarray:
        """Held paint gives way only where it is torn, and any other as soon as it is `worn`."""
        known = self._fresh.shape == worn.shape and not tracked.anew
        before = warp(self._fresh, tracked.flow) if known else np.zeros_like(worn)
        # Half of one set of marks over half of another would look soft, so it is all or none.
        worn = (worn > OPEN - STAYS_OPEN * cv2.erode(before, NEAR)).view(np.uint8)
        worn = box(cv2.dilate(worn, NEAR), 3)
        self._fresh = np.maximum(worn + held * (tracked.torn - worn), before - HEALING)
        return self._fresh

    def _in_tears(self, scene: Scene, tracked: Tracked, painter: Painter) -> Draft | None:
        """For a painting that the network has no say in. The table says what is painted."""
        self._fresh, none = self._fresh[:0], np.zeros_like(tracked.torn)
        if tracked.torn.max() <= FAINT:
            return None
        colours, remainder = painter.by_table(scene.small), np.zeros((*none.shape, 4), np.uint8)
        return Draft(colours, colours, colours, remainder, none, tracked.torn, none)

    def draft(
        self, scene: Scene, tracked: Tracked, sketch: Sketch | None, compositor: Compositor,
        painter: Painter, trusts: Mapping[int, Trust], controls: Controls,
    ) -> Draft | None:  # fmt: skip
        """None if the carried paint is right as it is."""
        if tracked.anew or not self._underpainted:
            self._underpainter.forget()
        self._underpainted = False
        if sketch is None:
            return self._in_tears(scene, tracked, painter)
        small = shrink(sketch.colours, size_of(scene.small))
        explained = compositor.draw_guide(tracked, "explained", lambda n: trusts[n].explained)
        held = shrink(cv2.extractChannel(explained, 3), scene.grid) * np.float32(1 / 255)
        changes = [cell_gaps(words(scene.rgba), words(pose.expected)) for pose in tracked.poses]
        changed = ramp(cv2.dilate(box(tracked.blended(changes), 3), NEAR), *CHANGED)
        gaps = cell_gaps(words(small), words(explained)) * np.float32(controls.strictness)
        loose = trusts[tracked.lead.number].looseness
        unlike = changed * ramp(gaps - np.float32(FORGIVEN * loose), *UNLIKE)
        stretched = tracked.blended([pose.stretched for pose in tracked.poses])
        fresh = self._fresh_paint(np.maximum(unlike, stretched), held, tracked)
        gaps = box(gaps, 3)
        say = changed * (1 - held) * ramp(gaps, HEARD[0] * loose, HEARD[1] * loose + 1)
        fits = cv2.convertScaleAbs(ramp(box(gaps, 5), *FITS) * fresh, alpha=255)
        remainder = cv2.insertChannel(fits, tracked.carried(lambda n: trusts[n].remainder), 3)
        colours = _as_faithful(sketch.colours, sketch.seen, controls.faithfulness)
        return Draft(colours, small, explained, remainder, say, fresh, sketch.trust)

    def underpainted(
        self, draft: Draft, scene: Scene, tracked: Tracked, carried: np.ndarray
    ) -> Draft:
        """With the colours of the carried paint nearby, as far as the network has no say."""
        if not (wanted := where(draft.fresh * (1 - draft.trust) > 4 * FAINT)).any():
            return draft
        self._underpainted = True
        under = self._underpainter.paint(scene, tracked.lead.expected, carried, wanted)
        under = cv2.resize(under, size_of(colours := draft.colours.copy()))
        cv2.mixChannels([colours], [under], [3, 3])
        opacity = (1 - draft.trust) * (cv2.dilate(wanted, NEAR) > 0)
        draw_through(colours, under, np.zeros_like(tracked.flow), opacity)
        return draft._replace(colours=colours)
