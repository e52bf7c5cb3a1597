"""The colours of what is new, where the network has not earned its say."""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.masks import where
from ...synthesis.strokes.recolouring import recolour


def underpainting(
    small: np.ndarray, expected: np.ndarray, carried: np.ndarray, wanted: np.ndarray
) -> np.ndarray:
    """RGBA for each cell. Within the mask `wanted`, it is the paint of like colours nearby.

    A paw thus keeps the colour of its leg, wherever it goes. `small` is the frame, and `expected`
    the photo that lies under the `carried` paint.
    """
    grid = size_of(wanted)
    broad = max(1, grid[0] // 2), max(1, grid[1] // 2)
    wanted = cv2.dilate(where(cv2.resize(wanted, broad)), np.ones((5, 5), np.uint8))
    seen, photo, paint = (shrink(each, broad) for each in (small, expected, carried))
    paint = cv2.medianBlur(paint, 3)  # Lines would leave a shadow.
    found = cv2.cvtColor(
        cv2.convertScaleAbs(recolour(seen, photo, paint, wanted)), cv2.COLOR_RGB2RGBA
    )
    return cv2.medianBlur(cv2.resize(cv2.medianBlur(cv2.copyTo(found, wanted, paint), 3), grid), 3)
