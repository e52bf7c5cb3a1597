"""Keeping a crop on the sitter as a camera operator would: still while it can be, and unhurried.

Heads are as `HeadFinder` gives them.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..media.pictures.images import Size
from ..media.pictures.shapes import Crop

LOOKS_A_SECOND = 6
LEEWAY = 0.4
"""The share of the room around a head that it may use. The rest is for hats, and for the eye."""
HEADROOM = 0.35
"""The share of that room which lies above it, when the crop slides up and down."""
SPEED_COST = 2.0
ACCELERATION_COST = 8.0
CENTRING_COST = 0.05
"""For a path. With so little for centring, a sitter who only sways leaves the frame still."""
EASING = 1.5
"""Looks. A path turns sharply where it meets its leeway, and may overrun that to turn gently."""
MUST_FIT = 90
"""The percentile of a head's size that must fit. A lean towards the lens need not."""
CLOSE_ROOM = 1.6
"""A close-up is so many heads high, which leaves room for a hat."""
RESPONSE_S = 0.3
"""Of a live frame, which cannot look ahead."""


def _axis(crop: Crop) -> int:
    """Along which it slides."""
    return int(crop.height < crop.width)


def _moved(crop: Crop, start: float) -> Crop:
    return crop._replace(top=start) if _axis(crop) else crop._replace(left=start)


def _held(heads: np.ndarray, axis: int, length: float) -> np.ndarray:
    """The two ends of what must be in the frame: everyone if they fit, or else the nearest."""
    ends = heads[:, axis::2]
    together = np.array([ends.min(), ends.max()])
    return together if np.ptp(together) <= length else ends[0]


def _starts(held: np.ndarray, axis: int, length: float) -> np.ndarray:
    """Of a frame around what is `held`: its first and last start that cut nothing, and between
    them the least, the best and the greatest that look well."""
    room = length - np.ptp(held)
    best = held[0] - (HEADROOM if axis else 0.5) * room
    leeway = LEEWAY * max(0, room) / 2
    first = min(best, held[1] - length)
    last = max(best, held[0])
    return np.clip([first, best - leeway, best, best + leeway, last], 0, 1 - length)


def _widened(crop: Crop, seen: Sequence[np.ndarray]) -> Crop:
    """Until a head fits. The picture then stands on the frame's foot, as a bust does."""
    axis = _axis(crop)
    needed = np.percentile([np.ptp(heads[0, axis::2]) for heads in seen], MUST_FIT)
    zoom = max(1.0, float(needed) / crop[2 + axis])
    width = zoom * crop.width
    height = zoom * crop.height
    return Crop((1 - width) / 2, 1 - height, width, height)


def _calmest(least: np.ndarray, best: np.ndarray, most: np.ndarray, seen: np.ndarray) -> np.ndarray:
    from scipy import sparse  # It is slow to load.
    from scipy.optimize import lsq_linear

    same = sparse.csr_array(sparse.eye_array(len(best)))
    speeds = same[1:] - same[:-1]
    centring = CENTRING_COST * seen
    terms = [same * centring, SPEED_COST * speeds, ACCELERATION_COST * (speeds[1:] - speeds[:-1])]
    costs = sparse.vstack(terms)
    aims = np.pad(centring * best, (0, 2 * len(best) - 3))
    return lsq_linear(costs, aims, (least, most + 1e-6), tol=1e-7).x


def calm_crops(crop: Crop, heads: Mapping[float, np.ndarray], times: np.ndarray) -> list[Crop]:
    """One for each of the `times`, from the heads at evenly spaced times around them."""
    from scipy.interpolate import PchipInterpolator
    from scipy.ndimage import gaussian_filter1d

    seen = np.array([len(each) > 0 for each in heads.values()])
    if not seen.any():
        return [crop] * len(times)
    axis = _axis(crop)
    crop = _widened(crop, [each for each in heads.values() if len(each)])
    length = crop[2 + axis]
    anywhere = np.array([0, 0, 0.5, 1, 1]) * (1 - length)
    bounds = [
        _starts(_held(each, axis, length), axis, length) if len(each) else anywhere
        for each in heads.values()
    ]
    first, least, best, most, last = np.array(bounds).T
    if len(best) < 3:
        return [_moved(crop, float(best[seen].mean()))] * len(times)
    looked = list(heads)
    starts = gaussian_filter1d(_calmest(least, best, most, seen), EASING, mode="nearest")
    path = PchipInterpolator(looked, starts.clip(first, last))
    return [_moved(crop, float(start)) for start in path(times.clip(looked[0], looked[-1]))]


def close_up(heads: np.ndarray, picture: Size, shape: tuple[float, float]) -> Crop:
    """Heads and shoulders, in a still picture."""
    largest = Crop.largest(picture, shape)
    if not len(heads):
        return largest
    low = heads[:, :2].min(axis=0)
    high = heads[:, 2:].max(axis=0)
    shares = np.multiply(largest[2:], min(1, (CLOSE_ROOM * (high - low) / largest[2:]).max()))
    corner = low - (0.5, HEADROOM) * (shares - (high - low))
    return Crop(*corner.clip(0, 1 - shares).tolist(), *shares.tolist())


class Follower:
    """The same for a live picture."""

    def __init__(self, crop: Crop) -> None:
        self.crop = crop
        """In the middle."""
        self._aim: float | None = None
        self._course = 0.0, 0.0, 0.0
        """When it last took aim, how far it then was from that, and its speed."""

    def _offset(self, now: float) -> tuple[float, float]:
        """And its speed, as on a spring that is damped just enough not to overshoot."""
        since, offset, speed = self._course
        age = max(0.0, now - since) / RESPONSE_S
        drift = offset + speed * RESPONSE_S
        fading = math.exp(-age)
        return (offset + drift * age) * fading, (speed - drift * age / RESPONSE_S) * fading

    def see(self, heads: np.ndarray, now: float) -> None:
        if not len(heads):
            return
        axis = _axis(self.crop)
        length = self.crop[2 + axis]
        _, least, best, most, _ = _starts(_held(heads, axis, length), axis, length).tolist()
        if self._aim is None:
            self._aim = best
        elif not least <= self._aim <= most:
            offset, speed = self._offset(now)
            self._course = now, self._aim + offset - best, speed
            self._aim = best

    def crop_at(self, now: float) -> Crop:
        if self._aim is None:
            return self.crop
        room = 1 - self.crop[2 + _axis(self.crop)]
        return _moved(self.crop, min(max(self._aim + self._offset(now)[0], 0.0), room))
