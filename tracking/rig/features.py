"""Finding the eyes and the mouth in a painting, which a child may draw well off the print."""

import itertools
from typing import NamedTuple

import cv2
import numpy as np

from ..people.crops import Region
from ..people.landmarks import moved, tilt_of
from ..people.person import Face
from .topology import EYES, OUTER_LIPS

CHART, CHART_SPAN = 96, 1.5
"""The face is searched on an upright square of so many pixels, and so many face widths."""
FURTHEST, SIZES = 0.13, (1.0, 1.4, 1.9)
"""How far off a feature is sought, in face widths, and at which sizes."""
PLAINLY_BETTER, LEAST_CONTRAST = 2.0, 12.0
"""Another place must stand out this many times more than the print's, and by so many levels."""


class Drawn(NamedTuple):
    """A feature as it was painted, against where it was printed."""

    shift: tuple[float, float] = 0.0, 0.0
    size: float = 1.0


def _stands_out(ink: np.ndarray, extent: np.ndarray) -> np.ndarray:
    """By how much more ink a box of this size holds than what is around it."""
    inner, outer = (tuple(int(side) | 1 for side in extent + rim) for rim in (0, CHART / 12))
    areas = np.prod(inner), np.prod(outer)
    inside, whole = cv2.blur(ink, inner), cv2.blur(ink, outer)
    return inside - (whole * areas[1] - inside * areas[0]) / (areas[1] - areas[0])


def drawn_features(paint: np.ndarray, face: Face) -> tuple[Drawn, ...]:
    """The two eyes and the mouth, from RGB paint in the face's own pixels."""
    region = Region(face.centre, CHART_SPAN * face.width, tilt_of(face.points))
    chart, matrix, found = region.cut(paint, CHART), region.matrix(CHART), []
    ink = cv2.absdiff(chart, cv2.medianBlur(chart, CHART // 4 + 1)).max(axis=2).astype(np.float32)
    reach = round(FURTHEST * CHART / CHART_SPAN)
    offsets = np.array([*itertools.product(range(-reach, reach + 1), repeat=2)])
    for feature in (*EYES, OUTER_LIPS):
        outline = moved(face.mesh[feature, :2], matrix)
        extent = np.maximum(np.ptp(outline, axis=0), CHART / 18)
        middle = outline.mean(axis=0).round()
        x, y = (middle + offsets).astype(int).clip(0, CHART - 1).T
        scores = np.array([_stands_out(ink, size * extent)[y, x] for size in SIZES])
        away = np.linalg.norm(offsets, axis=1) / reach
        printed = scores[0, away < 0.2].max()
        scores = scores * (1 - 0.4 * away) / np.array(SIZES)[:, None] ** 0.25
        size, place = np.unravel_index(scores.argmax(), scores.shape)
        inks = cv2.blur(ink, tuple(int(side) | 1 for side in extent))[y, x]
        bare = inks[away < 0.2].max() < inks[place] / PLAINLY_BETTER  # Or a bold brow would win.
        if (
            not (bare or size)
            or scores.max() < max(PLAINLY_BETTER * printed, LEAST_CONTRAST)
            or (not bare and away[place] > 0.4)
        ):
            found.append(Drawn())
            continue
        across, down = np.linalg.solve(matrix[:, :2], offsets[place])
        found.append(Drawn((float(across), float(down)), SIZES[size]))
    return tuple(found)
