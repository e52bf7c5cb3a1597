"""The broad colours of what is torn, before any network has had its say."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import grown, where
from ...synthesis.strokes.recolouring import recolour
from ..tracking.follower import Follower
from ..tracking.literalness import LITERAL
from ..tracking.tracker import Tracker
from ..unet.parts import roughened

RIM = 4
"""Cells. The mask of people takes in about this much of the room around them."""


def underpainting(
    small: np.ndarray, lead: Follower, paint: np.ndarray, torn: np.ndarray
) -> np.ndarray | None:
    """RGB, as large as the RGBA `paint`: where that is `torn`, the paint of like colours nearby.

    A paw thus keeps the colour of its leg, wherever it goes. None where the frame's own colours say
    more: for a literal painting, and in a strange room with nobody in it.
    """
    if lead.literal >= LITERAL or not (
        lead.subjects or lead.figures or (lead.background and lead.background.home)
    ):
        return None
    return _from_neighbours(small, lead, paint, torn)


def continue_room(
    colours: np.ndarray, small: np.ndarray, tracker: Tracker, paint: np.ndarray, torn: np.ndarray
) -> None:
    """Lay the same on `colours` where people have uncovered the room, even in a literal painting.

    Otherwise one stroke far away would lend its colour to all the wall behind a head.
    """
    lead, crowd = tracker.lead, tracker.scene and tracker.scene.crowd
    at_home = lead.figures and lead.background and lead.background.home
    if crowd and at_home and (room := torn & grown(where(crowd.mask < 0.5), RIM)).any():
        mask = cv2.resize(room, size_of(paint), interpolation=cv2.INTER_NEAREST)
        cv2.copyTo(_from_neighbours(small, lead, paint, torn), mask, colours)


def _from_neighbours(
    small: np.ndarray, lead: Follower, paint: np.ndarray, torn: np.ndarray
) -> np.ndarray:
    size = size_of(paint)
    broad = max(1, size_of(torn)[0] // 2), max(1, size_of(torn)[1] // 2)
    wanted, coarse = (
        cv2.dilate(where(cv2.resize(torn, broad)), np.ones((7, 7), np.uint8)),
        cv2.resize(paint, broad, interpolation=cv2.INTER_AREA),
    )
    seen, expected = (
        cv2.resize(cv2.resize(each, size_of(torn)), broad) for each in (small, lead.judge.expected)
    )
    found = cv2.convertScaleAbs(recolour(seen, expected, coarse, wanted))
    colours = cv2.cvtColor(coarse, cv2.COLOR_RGBA2RGB)
    return cv2.resize(roughened(cv2.copyTo(found, wanted, colours)), size)
