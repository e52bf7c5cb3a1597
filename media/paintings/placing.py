"""Which frame a painting was made of, and which way round, going by the lie of their edges."""

from collections.abc import Iterable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import cv2
import numpy as np

from ..pictures.images import shrink, size_of, within
from ..video.frames import Footage
from .keyframes import Keyframe

PIXELS = 256 * 192
AROUND = 15
NOISE = 300.0
"""An edge counts by its strength against those in a square of the first's side, and against the
second, in squared levels. So a pencil's count as much as a photo's, and grain does not."""
CONTRAST = 55.0
"""Each frame is brought to this usual spread of levels, so that a fade favours none."""
LEAST_PAINTED = 0.03
WHOLE_PICTURE = 0.25
"""Less paint than the first's share tells nothing. Less than the second's may be all doodles."""
FLAT = 1e-3
"""No edge is weaker."""
FITS = 0.04
"""Pictures of different things correlate by under 0.03, and a free portrait with its sitter by
0.05 to 0.1. Real drawings reach 0.15 to 0.25, and faithful paintings 0.6."""
CHANCE = 0.025
BETTER = 1.08
PLAINLY_BETTER = 1.6
"""Another frame must fit better by the first, for a whole picture, and the second's times as well.
One that is far off, or the other way round, must fit the third's times as well."""
FAR_CHANCE = 2.8
"""There are so many of those that chance alone may give this many times as much."""
TRACED = 0.45
TRACED_CHANCE = 0.2
"""A painting that fits so well tells frames apart by this share of that."""
NEARBY = 30
SAMPLED = 150
"""Frames to each side of the one that is named, and from all over if none of those fits."""
AS_IT_IS = None
TURNS: dict[int | None, str] = {1: "mirrored", 0: "mirrored upside down", -1: "upside down"}
"""By OpenCV's codes for flipping."""

_nearby_edges = WeakKeyDictionary[Footage, dict[int, np.ndarray]]()
"""Those around the last key, since the next is often close to it."""


class Place(NamedTuple):
    frame: int
    """Its index."""
    flip: int | None = AS_IT_IS
    fits: bool = True


def _edges(image: np.ndarray, contrast: float = 0) -> np.ndarray:
    """(h, w, 2): their directions at double the angle, so that light and dark may change places."""
    small = cv2.GaussianBlur(shrink(image, within(size_of(image), PIXELS)).astype("f4"), (0, 0), 1)
    if contrast:
        small *= contrast / (float(small.std(axis=(0, 1)).mean()) + 1e-3)
    x, y = (cv2.Sobel(small, -1, across, 1 - across) for across in (1, 0))
    xx, yy, xy = (cv2.transform(each, np.ones((1, 3))) for each in (x * x, y * y, x * y))
    scale = 1 / (xx + yy + cv2.blur(xx + yy, (AROUND, AROUND)) + np.float32(NOISE))
    edges = cv2.merge([(xx - yy) * scale, 2 * xy * scale])
    return edges - cv2.blur(edges, (AROUND, AROUND))


def flipped(image: np.ndarray, flip: int | None) -> np.ndarray:
    return image if flip is None else cv2.flip(image, flip)


class _Painting:
    def __init__(self, key: Keyframe) -> None:
        ways, masks = [], []
        for flip in AS_IT_IS, *TURNS:
            ways.append(edges := _edges(flipped(key.painting, flip)))
            mask = cv2.erode(shrink(flipped(key.mask, flip), size_of(edges)), np.ones((5, 5)))
            masks.append(np.repeat(mask.ravel() > 250, 2))
        self._masks = np.array(masks, np.float32)
        ours = np.reshape(ways, self._masks.shape) * self._masks
        self._ways = ours / (np.linalg.norm(ours, axis=1, keepdims=True) + 1e-6)
        self.share = float(self._masks.mean()) if np.abs(ours).max() > FLAT else 0.0
        """Of the picture. A flat colour tells as little as no paint."""
        self.chance = CHANCE * (2 * PIXELS / (self._masks[0].sum() + 1)) ** 0.5
        """The fewer the pixels, the more alike two pictures may be by accident."""

    def fits(self, edges: np.ndarray) -> np.ndarray:
        """With a frame's: a correlation for each way round."""
        theirs = edges.ravel()
        return self._ways @ theirs / (np.sqrt(self._masks @ np.square(theirs)) + 1e-6)


def _best(painting: _Painting, fits: dict[int, np.ndarray], index: int) -> Place:
    own = max(0.0, float(fits[index][0]))
    margin = painting.chance

    def is_better(place: Place, fit: float) -> bool:
        if place.flip is not AS_IT_IS or abs(place.frame - index) > NEARBY:
            return fit > max(PLAINLY_BETTER * own, FAR_CHANCE * margin)
        if fit > TRACED:
            return fit > own + TRACED_CHANCE * margin
        return fit > max(own + margin, BETTER * own, 2 * margin)

    better = {
        Place(other, flip): float(fit)
        for other, each in fits.items()
        for flip, fit in zip((AS_IT_IS, *TURNS), each, strict=True)
        if is_better(Place(other, flip), fit)
    }
    if not better:
        return Place(index, fits=own >= FITS or painting.share < WHOLE_PICTURE)
    best = max(better, key=better.__getitem__)
    named = Place(index, best.flip)
    return named if better.get(named, 0) > better[best] - TRACED_CHANCE * margin else best


def way_round(key: Keyframe) -> Place:
    """On its own photo."""
    if (painting := _Painting(key)).share < LEAST_PAINTED:
        return Place(0)
    return _best(painting, {0: painting.fits(_edges(key.frame, CONTRAST))}, 0)


def place_in(footage: Footage, key: Keyframe, index: int) -> Place:
    """`index` is that of the frame which it is said to be of."""
    if (painting := _Painting(key)).share < LEAST_PAINTED:
        return Place(index)
    fits: dict[int, np.ndarray] = {}
    known = _nearby_edges.get(footage, {})
    kept = _nearby_edges[footage] = {}

    def best_with(indices: Iterable[int]) -> Place:
        new = [each for each in indices if 0 <= each < len(footage) and each not in fits]
        frames = iter(footage.some([each for each in new if each not in known]))
        for each in new:
            edges = known[each] if each in known else _edges(next(frames), CONTRAST)
            fits[each] = painting.fits(edges)
            if abs(each - index) <= NEARBY:
                kept[each] = edges
        return _best(painting, fits, index)

    place = best_with(range(index - NEARBY, index + NEARBY + 1))
    step = -(-len(footage) // SAMPLED)
    if not place.fits or abs(place.frame - index) == NEARBY:
        place = best_with(range(0, len(footage), step))
        place = best_with(range(place.frame - step, place.frame + step))
    return place


def said_of(place: Place, name: object, photo: str) -> list[str]:
    """What the artist should be told, but for a change of frame."""
    if place.flip is not AS_IT_IS:
        return [f"{name} was {TURNS[place.flip]}, so it has been turned back."]
    unlike = (
        f"{name} does not fit {photo}, so it is taken for a free painting. "
        "If it was painted from another picture, use that one."
    )
    return [unlike] * (not place.fits)
