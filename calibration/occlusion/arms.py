"""Finding hands, sleeves, brushes and their shadows on an overview of the page.

They are told from paint by where they come from, not by their colour: each has to reach the
picture from beyond the page's edge, across margins that are known to be white.
"""

import cv2
import numpy as np

from ...synthesis.masks import Mask, closed, disc, grown, regions_touching, shrunk, where
from ..colour.paint import strongest_channel
from .overview import DESK, EDGE, Overview
from .tools import lying_tools

FOREIGN, FOREIGN_IN_MARGIN = 9, 17
"""Levels of difference from the clean sheet."""
GAP = 12
CLEARANCE = 6
"""Millimetres around an arm that its blur and the edge of its shadow may touch."""
NEAR, SHADOW_REACH, PEN_REACH = 12, 70, 110
OUTLINE, HAND_MM2 = 11, 3000
CAPTION_INK = 110
STIR, STIRRED_MM2, SWEPT_MM2, OUTLAST = 12, 400, 1000, 3


def _near(mask: Mask, reach: float) -> Mask:
    """The same as `grown`, and quicker for a long reach."""
    return where(cv2.distanceTransform(~mask, cv2.DIST_L2, 5) <= reach + 0.5)


def _skin(page: np.ndarray) -> np.ndarray:
    hue, saturation, value = cv2.split(cv2.cvtColor(page, cv2.COLOR_RGB2HSV))
    return ((hue < 22) | (hue > 172)) & (saturation > 25) & (saturation < 175) & (value > 30)


def _shaded(page: np.ndarray, known: np.ndarray) -> Mask:
    """Darker than the clean sheet by much the same share in every channel."""
    red, green, blue = cv2.split(cv2.divide(page + np.float32(10), known + np.float32(10)))
    even = (np.abs(red - green) < 0.12) & (np.abs(blue - green) < 0.12)
    return where(even & (green > 0.3) & (green < 0.97))


class ArmWatch:
    def __init__(self, overview: Overview) -> None:
        self._overview = overview
        self._last: np.ndarray | None = None
        self._outlasted = np.zeros_like(overview.page)
        """How many of the arm's movements each pixel has stayed the same through."""
        self.present = False
        """Whether an arm lies over the picture."""
        self.tools: Mask = np.zeros_like(overview.page)
        """Brushes and pencils that lie on the picture."""
        self.core: Mask = np.zeros_like(overview.page)
        """What is surely arm by its colour, for a part of the sheet that was never seen clear."""

    def _entries(self, page: np.ndarray, foreign: Mask, reach: Mask) -> Mask:
        """Foreign pixels on the rim of the page that go on beyond it. Paint stops at the edge."""
        overview = self._overview
        rim = reach & ~shrunk(reach, 1)
        if not (rim & foreign).any():
            return np.zeros_like(reach)
        y, x = np.nonzero(rim)
        (width, height), inset = overview.size, DESK + EDGE
        out_x = np.where(x == inset, 4, np.where(x == width - 1 - inset, width - 5, x))
        out_y = np.where(y == inset, 4, np.where(y == height - 1 - inset, height - 5, y))
        inner, outer = page[y, x].astype(int), page[out_y, out_x].astype(int)
        seen = (overview.visible[out_y, out_x] > 0) & ((out_x != x) | (out_y != y))
        desk = np.median(outer[seen], axis=0) if seen.any() else np.zeros(3)
        goes_on = (np.abs(inner - outer).max(axis=1) < 30) | (np.abs(outer - desk).max(axis=1) > 30)
        shadow = np.ptp(inner, axis=1) < 22
        entries = np.zeros_like(reach)
        entries[y, x] = foreign[y, x] * (goes_on | shadow | ~seen)
        return entries

    def _arm(self, foreign: Mask, entries: Mask) -> Mask:
        # Markers and the caption hide what lies on them, so they pass a connection on.
        overview = self._overview
        joined = closed(foreign, 2) | regions_touching(overview.ink, grown(foreign, 1))
        joined[overview.caption] |= grown(foreign, 4)[overview.caption]
        return regions_touching(joined, entries)

    def _core(self, page: np.ndarray, arm: Mask) -> Mask:
        """The smooth surfaces of `arm` that cross the margin, and the hand at the end of a sleeve.

        Outlines stop it from spreading into paint of the same colour.
        """
        overview = self._overview
        margin = arm & ~grown(overview.inside | overview.ink, 2)
        slope = cv2.morphologyEx(cv2.medianBlur(page, 3), cv2.MORPH_GRADIENT, disc(1))
        smooth = shrunk(arm & where(strongest_channel(slope) < OUTLINE), 1)
        core = regions_touching(smooth, margin) | margin
        skin = where(_skin(page))
        if np.count_nonzero(core & skin & overview.inside) < HAND_MM2:
            hands = regions_touching(smooth & skin, smooth, HAND_MM2 / 2)
            core |= regions_touching(hands, _near(core, CLEARANCE + 2))
        return closed(core, CLEARANCE)

    def covered(self, page: np.ndarray) -> Mask:
        """Where in the overview the sheet cannot be trusted in this light-corrected view."""
        overview, known = self._overview, self._overview.known
        reach = overview.page & where(overview.visible)
        contrast = strongest_channel(cv2.morphologyEx(known, cv2.MORPH_GRADIENT, disc(1)))
        gap = cv2.subtract(strongest_channel(cv2.absdiff(page, known)), contrast // 4)
        gap[overview.caption] = np.maximum(gap[overview.caption], CAPTION_INK) - CAPTION_INK
        limit = np.where(overview.inside, FOREIGN, FOREIGN_IN_MARGIN)
        foreign = where(cv2.medianBlur(gap, 3) > limit) & reach & ~overview.ink
        faint = where(gap > 2 * limit) & reach & ~overview.ink
        last, self._last = page if self._last is None else self._last, page
        stirred = where(cv2.medianBlur(strongest_channel(cv2.absdiff(page, last)), 3) > STIR)
        self._outlasted[stirred > 0] = 0
        entries = self._entries(page, foreign, reach)
        self.core = arm = self._arm(foreign, entries) if entries.any() else entries
        was_there, self.present = self.present, bool((arm & overview.inside).any())
        self.tools = lying_tools(page, foreign & ~grown(arm, CLEARANCE)) & overview.inside
        if not self.present:
            self._outlasted[:] = 0
            self.core = arm | self.tools
            return grown(arm | stirred if was_there and arm.any() else arm, CLEARANCE) | self.tools
        # A shadow does not show on dark paint, and a hand may not on paint of its own colour,
        # so pieces of either can seem to lie apart from the arm.
        away, shade = cv2.distanceTransform(~arm, cv2.DIST_L2, 3), _shaded(page, known)
        # So can a thin pen, and a knuckle as bright as the paper. Both are new where the hand is.
        arm = arm | foreign & (where(away < NEAR) | shade & where(away < SHADOW_REACH))
        arm |= regions_touching(grown(faint | foreign, 2), arm | where(away < NEAR)) & where(
            away < PEN_REACH
        )
        core = self._core(page, arm)
        colourless = strongest_channel(page) - ~strongest_channel(~page) < 14
        grey_shade = shrunk(shade & foreign & where(colourless & (page[..., 1] > 90)), 2)
        beside = _near(core, NEAR)
        self.core = _near(core | regions_touching(grey_shade, beside), CLEARANCE + 2)
        # Fresh strokes hang on to the brush that made them. They are let through once they have
        # stayed put while the arm moved on. One large move proves that, except beside the hand
        # and for a shadow, as that of a pen may move along itself.
        if np.count_nonzero(stirred & beside) > SWEPT_MM2:
            shadow = grown(shade & foreign & where(colourless), 2)
            shadow |= regions_touching(shrunk(shade & foreign, 2), beside)
            self._outlasted[(beside | shadow | stirred) == 0] = OUTLAST
        if np.count_nonzero(stirred & arm) > STIRRED_MM2:
            self._outlasted = np.minimum(self._outlasted + 1, 9) * (stirred == 0)
        doubtful = ~_near(~_near(where(self._outlasted < OUTLAST) & arm, GAP), GAP)
        return grown(doubtful, CLEARANCE) | self.core | grown(stirred, 2) | self.tools
