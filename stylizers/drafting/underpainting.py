"""The broad colours of what is torn, before any network has had its say."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import where
from ...synthesis.strokes.recolouring import recolour
from ..tracking.follower import Follower
from ..tracking.literalness import LITERAL
from ..unet.parts import roughened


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
