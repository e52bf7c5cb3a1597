"""The auxiliary layers: what the network is given besides the frame, in three channels each.

128 in every channel means that nothing is known.
"""

import cv2
import numpy as np

from ..media.pictures.images import Size, resize, shrink

GAUSSIANS = "gaussians"
PAINTING = "painting"
Auxiliaries = tuple[str, ...]
"""The layers that a network takes, in the order of its channels."""
EVERY_LAYER: Auxiliaries = (GAUSSIANS, PAINTING)

NOTHING, DARKEST, LIGHTEST = 128, 152, 255
"""Paint lies well above NOTHING, so that no colour can be taken for it."""
COARSENESS = 3
"""The painting has this many times less detail than the network. The frame gives the rest."""


def painting_layer(paint: np.ndarray, known: np.ndarray, working: Size, size: Size) -> np.ndarray:
    """The broad colours of RGB paint within a mask, at `size`, for a network of size `working`."""
    coarse = resize(paint, (max(1, working[0] // COARSENESS), max(1, working[1] // COARSENESS)))
    levels = cv2.convertScaleAbs(coarse, alpha=(LIGHTEST - DARKEST) / 255, beta=DARKEST)
    layer = cv2.resize(levels, size)
    layer[shrink(known, size) < 128] = NOTHING
    return layer
