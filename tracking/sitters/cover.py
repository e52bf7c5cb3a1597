"""Telling a face from what lies in front of it: a fringe, a cup, a glove or a hand.

The face is laid on a chart, where each feature has a fixed place. There is no idea of what colour
skin has: each side of the face is compared with itself, and with how it has just looked.
"""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.levels import box, ramp
from ...synthesis.masks import closed, grown, regions_touching, shrunk, where
from ...synthesis.motion.flow import grey, remap
from ...synthesis.motion.warps import uv_between
from ..people.landmarks import (
    EYES,
    JAW,
    LIPS,
    centre_of,
    moved,
    similarity,
    template,
    tilt_of,
    width_of,
)
from . import regions

SIZE = 84, 100
CHART = template(np.array([28.0, 44]), np.array([56.0, 44]), np.array([42.0, 73]))
FOREHEAD = np.array([0.93, 0.98, 1.05, 1.08, 1.05, 0.98, 0.93])
NEW_LINES, CUT = 0.011, 0.022
"""Mean log levels of new detail: at one place, and across the eyes, where it means another face."""
GRIMACE = 0.035
"""A mouth that moves this many face widths drags creases and a beard along, which are no hand."""
ADAPTING, LONGEST_HIDDEN = 0.12, 75
"""The share of a look that the memory takes in, and looks."""


def _anchors(points: np.ndarray) -> np.ndarray:
    eyes = [points[eye].mean(axis=0) for eye in EYES]
    return np.vstack(
        [regions.outline(points, FOREHEAD), eyes, points[[19, 24, 27, 33, 48, 51, 54, 57]]]
    )


def _mouth_of(points: np.ndarray) -> np.ndarray:
    """Its corners and lips on the upright face, in face widths."""
    upright = similarity(centre_of(points), -tilt_of(points), 1 / width_of(points), np.zeros(2))
    return moved(points[[48, 51, 54, 57]], upright)


def _area(polygon: np.ndarray, rim: float = 0) -> np.ndarray:
    return regions.fill(np.zeros(SIZE[::-1], np.uint8), polygon, 255, rim)


ANCHORS = _anchors(CHART)
FACE = _area(regions.outline(CHART, FOREHEAD, 1.0))
RIM = grown(FACE, 2) & ~shrunk(FACE, 2)
BAND = _area(cv2.convexHull(CHART[np.r_[17:30, 36:48]].astype(np.float32))[:, 0], 2)
"""Across the eyes and brows, which are darker than skin and often touch the hair."""
INNER = shrunk(FACE, 4) & ~BAND
PLAIN = INNER & ~_area(CHART[LIPS], 7) & ~_area(CHART[[27, 31, 33, 35]], 5)
"""Where a face has no lines of its own that move."""
DEEP = shrunk(FACE, 14) & _area(CHART[JAW])
Y, X = np.mgrid[: SIZE[1], : SIZE[0]].astype(np.float32)
ABOVE = ramp(Y, 40, 33) * (BAND == 0)
SAMPLES = [
    ((Y > 49) & (Y < 58) & (np.abs(X - 42 - 15 * side) < 9))
    | ((Y > 30) & (Y < 50) & (np.abs(X - 42 - 2.5 * side) < 3))
    for side in (-1, 1)
]
"""Under each eye and between them."""
RIGHT = ramp(X, 32, 52)
OVER_EYES = [np.hypot(X - x, 1.5 * (Y - 46)) < 8 for x in (28, 56)]
CHEEKS = (np.abs(Y - 64) < 4) & (np.abs(np.abs(X - 42) - 19) < 5)
BEHIND_GLASSES = where(np.abs(Y - 47) < 15)
LENS_DARKNESS, LENS_SHARE = 0.95, 0.8
"""A lens is darker than the cheeks by the first, in log levels, over the second's share of an eye
and its lids. Of an eye in shadow, the white and the lid are lighter than that."""


def _strangeness(chart: np.ndarray) -> np.ndarray:
    """Over 1 where a colour is not this face's in any light.

    Shade deepens a hue, and shine pales it.
    """
    red, green, blue = cv2.split(chart.astype(np.float32))
    total = red + green + blue + np.float32(3)
    u, v, tone = (red - green) / total, (green - blue) / total, np.log(total + 12)
    gaps, darker = [], []
    for where_ in SAMPLES:
        samples = np.array([u[where_], v[where_], tone[where_]])
        a, b, level = middle = np.median(samples, axis=1)
        spread = np.median(np.abs(samples.T - middle), axis=0)
        dark = level - tone
        depth = (u * a + v * b) / (a * a + b * b + 1e-6)
        depth = np.clip(depth, 0.5 + 0.5 * dark.clip(-0.6, 0), 1.5 + 2.5 * dark.clip(0))
        slack = 0.022 + 2.5 * spread[:2].sum() + 3 / total + 0.03 * dark.clip(0, 1)
        gaps.append(cv2.magnitude(u - depth * a, v - depth * b) / slack)
        darker.append(dark / (0.5 + spread[2]))
    # Light falls off from side to side. From the cheek upwards, it is hair that darkens.
    fringe = (darker[0] + RIGHT * (darker[1] - darker[0])) * ABOVE
    return np.maximum(np.minimum(*gaps), fringe).astype(np.float32)


def _from_outside(suspect: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """Spectacles, lips and creases are thin or lie within.

    What covers a face comes over its rim.
    """
    solid = grown(shrunk(suspect & grown(FACE, 5), 2), 2)
    return regions_touching(solid, seeds)


def _lenses(chart: np.ndarray, strange: np.ndarray) -> np.ndarray:
    """Sunglasses: both eyes lie behind something dark, or of no hue that this face has."""
    tone = np.log(chart.astype(np.float32).mean(axis=2) + 4)
    glass = (tone < np.percentile(tone[CHEEKS], 75) - LENS_DARKNESS) | strange
    if min(glass[eye].mean() for eye in OVER_EYES) < LENS_SHARE:
        return np.zeros_like(FACE)
    lenses = closed(where(glass) & BEHIND_GLASSES, 2)
    return grown(regions_touching(lenses, where(OVER_EYES[0] | OVER_EYES[1])), 1)


class Cover:
    def __init__(self) -> None:
        self._memory: np.ndarray | None = None
        self._hidden_for = np.zeros(SIZE[::-1], np.uint8)
        self._mouth: np.ndarray | None = None
        self._clear: np.ndarray | None = None

    def _arrived(self, chart: np.ndarray, mouth: np.ndarray) -> np.ndarray:
        """A hand has the face's colours, but it brings lines of its own. Light and turns do not."""
        tones = np.log(grey(chart) + np.float32(14))
        now, held = tones - box(tones, 7), where(self._hidden_for)
        memory, slack = now if self._memory is None else self._memory, np.ones((3, 3), np.uint8)
        gap = np.maximum(now - cv2.dilate(memory, slack), cv2.erode(memory, slack) - now).clip(
            0, 0.15
        )
        last = mouth if self._mouth is None else self._mouth
        self._mouth = last + ADAPTING * (mouth - last)
        grimace = np.abs(mouth - last).max() > GRIMACE and not held.any()
        if grimace or cv2.mean(gap, BAND)[0] > CUT:  # Or someone else, or a quick turn.
            self._memory, self._hidden_for = now, 0 * held
            return 0 * held
        lines = box(gap * (INNER > 0), 7) / (box(INNER, 7) / 255 + np.float32(0.2))
        unrest = 1.5 * cv2.mean(gap, BAND)[0]
        found = grown(shrunk(closed(where(lines > NEW_LINES / 2 + unrest), 3), 3), 3)
        found = regions_touching(found, grown(RIM, 3) | held)
        found = regions_touching(found, where(lines > NEW_LINES + unrest) & PLAIN | held, 25)
        # Hair and the jaw's own edge slide about near the rim. A hand reaches further.
        found = regions_touching(found, DEEP, 12)
        self._hidden_for = (
            (self._hidden_for + 1) * (found > 0) * (self._hidden_for < LONGEST_HIDDEN)
        )
        self._memory = cv2.accumulateWeighted(now, memory.copy(), ADAPTING, ~grown(found, 2))
        return found

    def clear(self, image: np.ndarray, points: np.ndarray) -> np.ndarray:
        """(H, W) uint8: how far each pixel is uncovered face. It should be some 80 pixels wide."""
        anchors = _anchors(points)
        chart = remap(cv2.blur(image, (2, 2)), uv_between(ANCHORS, anchors, SIZE, 4) + 0.5)
        strange = _strangeness(chart) > 1
        covered = _from_outside(where(strange) & ~BAND, RIM)
        covered |= grown(self._arrived(chart, _mouth_of(points)), 3)
        open_ = regions_touching(FACE & ~covered, BAND) & ~_lenses(chart, strange)
        open_ = open_.astype(np.float32)
        last = open_ if self._clear is None else self._clear
        # Little changes at the edge are noise, and are let through slowly.
        self._clear = last + (open_ - last) * (
            0.12 + 0.7 * ramp(box(np.abs(open_ - last), 9), 70, 170)
        )
        mask = cv2.convertScaleAbs(cv2.blur(self._clear, (3, 3)))
        return remap(mask, uv_between(anchors, ANCHORS, size_of(image), 4))
