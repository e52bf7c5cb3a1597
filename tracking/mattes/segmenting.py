"""Asking the person mask's model where it sees best: close around the people. It needs no Numba."""

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...media.pictures.rects import Rect, extent_of, rect_at, whole_of
from ...synthesis.masks import where
from ..people.models import BodyModels

MARGIN = 0.14
"""Of the people's extent, all round, for whatever they do next."""
LEAST_SIDE = 0.25
"""Of the picture's height. A view is also at least as wide as it is high, if there is room."""
SCRAP = 0.08
"""A part with less than this share of the largest's area is the model's mistake."""


def view_of(matte: np.ndarray) -> Rect:
    """The part of a uint8 matte to look at."""
    left, top, width, height = cv2.boundingRect(where(matte > 127))
    if not width:
        return whole_of(matte)
    down = max((1 + 2 * MARGIN) * height, LEAST_SIDE * len(matte))
    across = max((1 + 2 * MARGIN) * width, min(down, len(matte)))
    rows, columns = (
        slice(max(0, round(middle - span / 2)), min(side, round(middle + span / 2)))
        for middle, span, side in (
            (top + height / 2, down, len(matte)),
            (left + width / 2, across, matte.shape[1]),
        )
    )
    return rows, columns


def chances(
    models: BodyModels, picture: np.ndarray, size: Size, view: Rect, mirrored: bool
) -> np.ndarray:
    """uint8, at a size of which `view` is a part: 255 where someone surely is."""
    seen = picture[rect_at(view, size, size_of(picture))]
    found = models.mask(seen, extent_of(view), mirrored)
    whole = np.zeros(size[::-1], np.uint8)
    whole[view] = cv2.convertScaleAbs(found, alpha=255)
    return whole


def without_scraps(matte: np.ndarray) -> np.ndarray:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(where(matte > 100))
    if len(stats) <= 2:
        return matte
    areas = stats[:, cv2.CC_STAT_AREA]
    scraps = where(areas < SCRAP * areas[1:].max())
    scraps[0] = 0
    return cv2.subtract(matte, scraps.take(np.asarray(labels, np.int32)))


def still_matte(picture: np.ndarray, models: BodyModels, size: Size | None = None) -> np.ndarray:
    """The mean of several looks, each closer than the last."""
    size = size or size_of(picture)
    matte = np.zeros(size[::-1], np.uint8)
    looks = []
    for _ in range(3):
        view = view_of(matte)
        looks += [chances(models, picture, size, view, mirrored) for mirrored in (False, True)]
        matte = without_scraps(cv2.convertScaleAbs(np.mean(looks[-4:], axis=0)))
    return matte
