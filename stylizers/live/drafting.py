"""Where carried paint gives way to fresh, and the guide that the fresh paint follows."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import cv2
import numpy as np

from ...analysis.pieces.guides import guide_size
from ...analysis.trust.measuring import FAINT, Trust
from ...analysis.trust.painter import Painter
from ...compositing.layers import Compositor
from ...media.paintings.alpha import blend
from ...media.pictures.images import resize, shrink, size_of
from ...media.pictures.rects import enlarged_rect, extent_of, rect_where
from ...synthesis.levels import box, ramp
from ...synthesis.masks import where
from ...synthesis.motion.drawing import NEAR, words
from ...synthesis.motion.flow import grey, warp
from ...synthesis.strokes.guiding import cell_gaps
from ...tracking.poses import KeyPose, Tracked
from ...tracking.scene import Scene
from ..style import Controls
from .sketching import HEALING, Sketch
from .underpainting import Underpainter

UNLIKE = 10.0, 20.0
"""Levels between the network's pictures of the frame and the photo.
Beyond this, outlines would be ghosts."""
FORGIVEN = 0.7
"""In the painter's looseness: what is added to that."""
OPEN, STAYS_OPEN = 0.6, 0.35
"""Paint is laid afresh from this far along those ramps, and goes on from this much less."""
FORMS_KEPT = 0.03
"""In the picture's longer side: the forms that an underpainting takes from the frame."""
FORMS = 0.012
"""In the picture's longer side: the reach of Faithfulness at either end."""


class Draft(NamedTuple):
    guide: np.ndarray
    """RGBA: what goes where. It is never shown. Alpha says whether such things are painted."""
    seen: np.ndarray
    """The frame, at the same size."""
    fresh: np.ndarray
    trust: np.ndarray
    """For each cell: the share of fresh paint, and the network's share in its guide."""

    @property
    def hidden(self) -> np.ndarray:
        """The cells in which the carried paint is of no use."""
        return cv2.erode(self.fresh * self.trust, NEAR, iterations=2) > 0.999


def _broad(picture: np.ndarray, reach: float) -> np.ndarray:
    return cv2.blur(picture, (2 * round(reach * max(picture.shape)) + 1,) * 2)


def with_forms(colours: np.ndarray, seen: np.ndarray, reach: float, share: float) -> np.ndarray:
    """With a share of the frame's light and shade, as far as that is finer than the reach."""
    tones = grey(seen)
    detail = cv2.addWeighted(tones, share, _broad(tones, reach), -share, 0, dtype=cv2.CV_16S)
    return cv2.add(colours, cv2.merge([detail, detail, detail, 0 * detail]), dtype=cv2.CV_8U)


def as_faithful(colours: np.ndarray, seen: np.ndarray, faithfulness: float) -> np.ndarray:
    """Below its middle, the network's forms are broader. Above, the frame's own show through."""
    if faithfulness == 0.5:
        return colours
    reach = FORMS * abs(2 * faithfulness - 1)
    return _broad(colours, reach) if faithfulness < 0.5 else with_forms(colours, seen, reach, 0.5)


def with_new_things(draft: Draft, scene: Scene, pose: KeyPose) -> Draft:
    """In their own colours, since no paint says what else those should become."""
    if not pose.gamut:
        return draft
    coarse = pose.gamut.novelty(scene.coarse, pose.gain)
    size = size_of(draft.guide)
    if coarse.max() < 1 or not (rect := rect_where(coarse * draft.fresh, size, 2)):
        return draft
    seen = scene.at(size)[rect]
    novel = cv2.medianBlur(where(pose.gamut.levels(seen, pose.gain) > 127), 5)
    colours = cv2.cvtColor(seen, cv2.COLOR_RGB2RGBA)
    cv2.mixChannels([draft.guide[rect]], [colours], [3, 3])
    guide = draft.guide.copy()
    cv2.copyTo(colours, novel, guide[rect])
    return draft._replace(guide=guide)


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
        seen = scene.at(guide_size(size_of(scene.picture)))
        return Draft(
            cv2.resize(painter.by_table(scene.small), size_of(seen)), seen, tracked.torn, none
        )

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
        explained = compositor.guide(tracked, "explained", lambda n: trusts[n].explained)
        held = shrink(cv2.extractChannel(explained, 3), scene.grid) * np.float32(1 / 255)
        gaps = cell_gaps(words(small), words(explained)) * np.float32(controls.strictness)
        loose = trusts[tracked.lead.number].looseness
        unlike = sketch.changed * ramp(gaps - np.float32(FORGIVEN * loose), *UNLIKE)
        worn = np.maximum(unlike, tracked.stretched) if painter.knows_outlines else unlike
        fresh = self._fresh_paint(worn, held, tracked)
        size = guide_size(size_of(scene.picture))
        guide = as_faithful(sketch.colours, sketch.seen, controls.faithfulness)
        return Draft(resize(guide, size), resize(sketch.seen, size), fresh, sketch.trust)

    def underpainted(
        self, draft: Draft, scene: Scene, tracked: Tracked, painting: np.ndarray,
        carried: Callable[[], np.ndarray],
    ) -> Draft:  # fmt: skip
        """With the colours of the carried paint nearby, as far as the network has no say."""
        if not (wanted := where(draft.fresh * (1 - draft.trust) > 4 * FAINT)).any():
            return draft
        self._underpainted = True
        under = self._underpainter.paint(scene, tracked.lead, painting, carried, wanted)
        opacity = (1 - draft.trust) * (cv2.dilate(wanted, NEAR) > 0)
        colours, size = draft.guide.copy(), size_of(draft.guide)
        rect = rect_where(opacity, size, round(FORMS_KEPT * max(scene.grid)) + 1)
        assert rect
        reach = FORMS_KEPT * max(size) / max(extent_of(rect))
        under = with_forms(enlarged_rect(under, size, rect), draft.seen[rect], reach, 1.0)
        cv2.mixChannels([colours[rect]], [under], [3, 3])
        share = enlarged_rect(cv2.convertScaleAbs(opacity, alpha=255), size, rect)
        colours[rect] = blend(under, colours[rect], share)
        return draft._replace(guide=colours)
