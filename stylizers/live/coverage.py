"""Whether what is new is painted at all, while the sheet is only partly so."""

import cv2
import numpy as np

from ...analysis.trust.measuring import FAINT
from ...media.pictures.images import shrink, size_of
from ...rendering.items import Coverage
from ...synthesis.masks import closed, grown, regions_touching, shrunk, where
from ...tracking.poses import Tracked
from .drafting import Draft

PAINTED_SHARE = 0.4
"""A subject counts as painted once this much of it is."""


def _coverage(
    guessed: np.ndarray, under: np.ndarray, torn: np.ndarray, tracked: Tracked
) -> np.ndarray:
    """A mask of the cells, from the network's guess and the opacity of the paint that is torn.

    The guess may only add paint to a painted subject, as an arm is added, or to something about
    as large. It may only take paint from the background, as a bare visitor does.
    """
    guess, under = where(cv2.medianBlur(guessed, 5) > 127), where(under > 127)
    if not tracked.lead.familiar:
        return cv2.blur(grown(shrunk(guess, 2), 2), (3, 3))
    occupied = [pose.occupied for pose in tracked.poses if pose.occupied is not None]
    subject = where(sum(occupied) > np.array(0.5)) if occupied else under
    painted, added = under & subject, np.zeros_like(under)
    if np.count_nonzero(painted) > PAINTED_SHARE * cv2.countNonZero(subject):
        added = closed(grown(shrunk(guess & where(torn), 1), 1), 2)
        large = regions_touching(added, added, np.count_nonzero(painted) / 3)
        added = regions_touching(added, grown(painted, 2)) | large
    taken = grown(shrunk(~guess & where(torn), 2), 2) & ~painted
    return cv2.blur(under & ~taken | added, (3, 3))


def coverage_of_tears(carried: np.ndarray, draft: Draft, tracked: Tracked) -> Coverage:
    """`carried` is the small RGBA paint."""
    torn, grid = where(tracked.torn > FAINT), size_of(tracked.torn)
    guessed, under = (cv2.extractChannel(shrink(each, grid), 3) for each in (draft.guide, carried))
    return Coverage(_coverage(guessed, under, torn, tracked), tracked.torn * (torn > 0))
