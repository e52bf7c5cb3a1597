"""The auxiliary layer: the painting's broad colours, where tracking says that they belong.

128 in every channel means that nothing is known. Paint lies well above that, so that no colour
can be taken for it.
"""

import cv2
import numpy as np

from ...media.pictures.images import Size, resize, shrink

NOTHING, DARKEST, LIGHTEST = 128, 152, 255
COARSENESS = 3
"""The layer has this many times less detail than the network works at. The frame gives the rest."""


def auxiliary_layer(paint: np.ndarray, known: np.ndarray, working: Size, size: Size) -> np.ndarray:
    """(H, W, 3) uint8 at `size`, from RGB paint and a mask, for a network of size `working`."""
    coarse = resize(paint, (max(1, working[0] // COARSENESS), max(1, working[1] // COARSENESS)))
    levels = cv2.convertScaleAbs(coarse, alpha=(LIGHTEST - DARKEST) / 255, beta=DARKEST)
    layer = cv2.resize(levels, size)
    layer[shrink(known, size) < 128] = NOTHING
    return layer
