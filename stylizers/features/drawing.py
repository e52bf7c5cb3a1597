"""Drawing posed features over the rest of the paint."""

from collections.abc import Sequence

import cv2
import numpy as np

from ...media.paintings.layers import extent_of
from ...media.pictures.images import Size, size_of
from ...synthesis.motion.flow import at_points
from ...synthesis.motion.parts import part_at
from ...tracking.rig.anatomy import TRUNK
from ...tracking.rig.pieces import Piece
from ..cutouts.texture import window
from .portraits import SAMPLES
from .posing import Posed

TINT_EASING = 0.4
SKIN_RANK = 0.7
"""Among the tones around a feature. The darker ones may be lines, and would turn paper grey."""
UNSEEN_TINT = 4.0
"""Levels. A smaller difference from the skin around is its marks' doing."""


def cells_under(posed: Sequence[Posed], shape: tuple[int, ...]) -> np.ndarray:
    """From 0 to 1: where carried paint would show a feature a second time."""
    cells = np.zeros(shape, np.float32)
    for each in sorted(posed, key=lambda each: each.opacity):
        points = (SAMPLES @ each.corners)[~each.feature.rim]
        points = np.vstack([points, points + each.shift]) / 2
        if len(points):
            cv2.fillConvexPoly(
                cells, cv2.convexHull(points.round().astype(np.int32)), (each.opacity,)
            )
    return cells


def _skin_among(paint: np.ndarray, points: np.ndarray) -> np.ndarray:
    colours = at_points(paint, points[None])[0, :, :3]
    return np.sort(colours, axis=0, kind="stable")[int(SKIN_RANK * len(colours))].astype(float)


def draw_feature(paint: np.ndarray, painting: np.ndarray, posed: Posed, small: Size) -> None:
    """Both are RGBA, of one size."""
    size = size_of(paint)
    zoom = np.divide(size, small)
    part = part_at(posed.feature.part, small, size, 2)
    corner = part[1].start, part[0].start
    left, top = (corner + (posed.shift * zoom).round().astype(int)).tolist()
    own = window(painting, (left, top, *extent_of(part)))
    rim = posed.feature.rim & (posed.feature.weights > 0)
    if rim.any():
        here, there = (
            ((SAMPLES @ each)[rim] + 0.5) * zoom - 0.5 for each in (posed.corners, posed.places)
        )
        gap = _skin_among(paint, here) - _skin_among(own, there - corner)
        gap -= gap.clip(-UNSEEN_TINT, UNSEEN_TINT)
        posed.tint[:] += TINT_EASING * (gap - posed.tint)
    if (tint := posed.tint.round()).any():
        own = cv2.add(own, (*tint.tolist(), 0))
    # As it comes, it slides from where the carried paint has it to where the sitter does.
    corners = posed.corners[posed.drawn] + (1 - posed.opacity) * posed.shift
    piece = Piece(TRUNK, corners, posed.places[posed.drawn], np.zeros(corners.shape[:2]))
    piece.draw(paint, small, own, posed.feature.matte, posed.opacity, corner)
