"""Whether what shows through a tear is painted, while the sheet is only partly so."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import closed, grown, regions_touching, shrunk, where
from ..style import Style
from ..tracking.tracker import Tracker

PAINTED_SHARE = 0.4
"""A subject counts as painted once this much of it is."""


def coverage_of_tears(
    guessed: np.ndarray, under: np.ndarray, torn: np.ndarray, tracker: Tracker, style: Style
) -> np.ndarray:
    """A mask at the grid's size, from the network's guess and the opacity of the paint torn.

    The guess may only add paint to a painted subject, as an arm is added, or to something about
    as large. It may only take paint from the background, as a bare visitor does.
    """
    if all(key.finished for key in style.keyframes.values()):
        return np.full_like(torn, 255)
    guess, lead = where(cv2.medianBlur(cv2.resize(guessed, size_of(torn)), 5) > 127), tracker.lead
    if lead.background and not (lead.background.home or lead.subjects or lead.figures):
        return cv2.blur(grown(shrunk(guess, 2), 2), (3, 3))  # Nothing here is known.
    under = where(under > 127)
    layers = [layer.owned for each in tracker.shares if each.background for layer in each.subjects]
    layers += [each.people.owned for each in tracker.shares if each.people]
    subject = where(sum(layers) > np.array(0.5)) if layers else under
    painted, added = under & subject, np.zeros_like(under)
    if np.count_nonzero(painted) > PAINTED_SHARE * cv2.countNonZero(subject):
        added = closed(grown(shrunk(guess & where(torn), 1), 1), 2)
        large = regions_touching(added, added, np.count_nonzero(painted) / 3)
        added = regions_touching(added, grown(painted, 2)) | large
    taken = grown(shrunk(~guess & where(torn), 2), 2) & ~painted
    return cv2.blur(under & ~taken | added, (3, 3))
