"""What a sitter wears or holds that is neither hair, skin nor clothes: a hat, a mug, a flower."""

import cv2
import numpy as np

from ...synthesis.levels import box, ramp
from ...synthesis.masks import closed, grown, regions_touching, shrunk, where, without_holes
from ...synthesis.motion.flow import grey, pixel_grid
from ..people.landmarks import centre_of, width_of
from ..tears.novelty import Gamut
from . import regions

SAME_LIGHT = np.ones(3)
THINNEST = 0.035
"""Half the width of a thing, in the face's. Less is a glint, a tooth or the outline's error."""
RELEARN_EVERY = 40
"""Looks. While nothing is new, the sitter's colours are learnt again, since the light drifts."""
MOST_NEW = 0.5
"""With a greater share of the sitter new, it is the light that has changed, or their coat."""
HAIR_HUES = 0.22, 0.34
"""How far green or blue may outshine red, as a log, before no hair could have that colour."""
BROW, HAT_WIDTH = -0.35, 1.3
"""In face widths from its middle: a hat lies above the first, and within the second."""
CHIN = [*range(3, 14), 33]
CHEEKS = [1, 28, 15, 14, 30, 2]
UNLIKE_SKIN = 0.5
RIM_REACH = 6
"""Before the mouth, a thing takes in what differs by the first, as a log, within the second times
the thinnest."""


def _hats(small: np.ndarray, sitters: list[np.ndarray]) -> np.ndarray:
    """From 0 to 1. One that was worn from the start is not new, but may be of no hair's colour."""
    red, green, blue = cv2.split(np.log(cv2.blur(small, (3, 3)) + np.float32(48)))
    grid, on_head = pixel_grid(*red.shape), np.zeros(red.shape, bool)
    for points in sitters:
        x, y = cv2.split((grid - centre_of(points).astype(np.float32)) / width_of(points))
        on_head |= (y < BROW) & (np.abs(x) < HAT_WIDTH)
    return on_head * ramp(np.maximum(green, blue) - red, *HAIR_HUES)


def _rims(small: np.ndarray, sitters: list[np.ndarray]) -> np.ndarray:
    """A mask of what is far from the skin's tone, below the nose, such as a cup's inside."""
    tones, found = np.log(grey(small) + np.float32(16)), np.zeros(small.shape[:2], np.uint8)
    for points in sitters:
        chin, cheeks = (regions.fill(0 * found, points[each], 255) for each in (CHIN, CHEEKS))
        found |= chin & where(np.abs(tones - cv2.mean(tones, cheeks)[0]) > UNLIKE_SKIN)
    return found


class Belongings:
    def __init__(self) -> None:
        self._gamut: Gamut | None = None
        self._sitters = 0
        self._age = 0

    def look(self, small: np.ndarray, figure: np.ndarray, sitters: list[np.ndarray]) -> np.ndarray:
        """From 0 to 1, within the `figure`."""
        inside = where(figure > 0.5)
        thin = THINNEST * width_of(sitters[0])
        hats = where(_hats(small, sitters) > 0.5)
        known = self._gamut if len(sitters) == self._sitters else None
        new = where(known.levels(small, SAME_LIGHT) > 127) & inside if known else 0 * inside
        if np.count_nonzero(new) > MOST_NEW * np.count_nonzero(inside):
            known, new = None, 0 * new
        found = grown(shrunk(closed(new | (hats & inside), thin), 2 * thin), 2 * thin)
        self._age += 1
        if not known or (self._age > RELEARN_EVERY and not found.any()):
            own = small[shrunk(inside & ~found, thin) > 0]
            self._gamut = Gamut(own) if len(own) else None
            self._sitters, self._age = len(sitters), 0
        if found.any():
            rims = _rims(small, sitters) & grown(found, RIM_REACH * thin)
            found = without_holes(closed(found | rims, 2 * thin))
            found = regions_touching(found | closed(new, thin), found)
        return box(found, 3) / np.float32(255)
