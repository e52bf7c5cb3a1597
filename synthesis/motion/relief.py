"""Pictures with their light taken out, so that they can be compared under any lamp."""

from typing import NamedTuple

import cv2
import numpy as np

from ..levels import box

WINDOW, NOISE = 9, 0.025


class Relief(NamedTuple):
    levels: np.ndarray
    """(h, w) float32: log brightness less its local mean, over its local contrast."""
    energy: np.ndarray
    """(h, w) float32: near 1 where there is texture, and 0 where there is only noise."""

    @property
    def image(self) -> np.ndarray:
        return cv2.convertScaleAbs(self.levels + np.float32(3.2), alpha=40)


_LOG = np.log(np.arange(256, dtype=np.float32) + 24)


def relief(image: np.ndarray) -> Relief:
    tone = cv2.LUT(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY), _LOG)
    detail = tone - box(box(tone, 5), 5)
    levels = detail / cv2.sqrt(box(detail * detail, WINDOW) + np.float32(NOISE**2))
    return Relief(levels, box(levels * levels, 7))


def agreement(a: Relief, levels: np.ndarray) -> np.ndarray:
    """(h, w) local correlation, up to 1. It is 0 where either picture is plain."""
    shared, energy = box(a.levels * levels, 7), a.energy + box(levels * levels, 7)
    return 2 * shared / (energy + np.float32(0.05))


def pulls(picture: Relief, other: np.ndarray, shifts: np.ndarray | None) -> np.ndarray:
    """What lays a picture on another's levels, at half the size and as `elastic.relax` takes it.

    It is one step of Lucas and Kanade's method, after any `shifts` that the other has already been
    warped by. An edge is sure only across itself.
    """
    mean = picture.levels + other
    across, down = (cv2.Sobel(mean, -1, *way, scale=0.1) for way in ((1, 0), (0, 1)))
    along = (picture.levels - other) * np.float32(1.6)
    if shifts is not None:
        along += across * shifts[..., 0] + down * shifts[..., 1]
    terms = across * across, across * down, down * down, across * along, down * along
    return cv2.merge([cv2.pyrDown(term) for term in terms])
