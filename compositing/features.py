"""Posed features, as decals over the rest of the paint."""

from collections.abc import Sequence

import cv2
import numpy as np

from ..media.pictures.images import Size, size_of
from ..media.pictures.rects import extent_of, rect_at
from ..rendering.items import Decal, TexturedMesh, ground_colour
from ..rendering.meshes import Mesh
from ..rendering.textures import window
from ..tracking.features.cutting import SAMPLES
from ..tracking.features.posing import PosedFeature
from ..tracking.rig.anatomy import TRUNK


def cells_under(posed: Sequence[PosedFeature], shape: tuple[int, ...]) -> np.ndarray:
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


def decal_of(posed: PosedFeature, painting: np.ndarray, small: Size) -> Decal:
    """From its keyframe's RGBA paint, at the picture's size."""
    feature, size = posed.feature, size_of(painting)
    zoom = np.divide(size, small)
    rect = rect_at(feature.rect, small, size, 2)
    corner = rect[1].start, rect[0].start
    left, top = (corner + (posed.shift * zoom).round().astype(int)).tolist()
    own = window(painting, (left, top, *extent_of(rect)))
    rim = feature.rim & (feature.weights > 0)
    here, there = (((SAMPLES @ each)[rim] + 0.5) * zoom - 0.5 for each in (posed.corners, posed.uv))
    colour = ground_colour(own, there - corner) if rim.any() else np.zeros(3)
    # As it comes, it slides from where the carried paint has it to where the sitter does.
    corners = posed.corners[posed.drawn] + (1 - posed.opacity) * posed.shift
    mesh = Mesh(TRUNK, corners, posed.uv[posed.drawn], np.ones(corners.shape[:2]))
    textured = TexturedMesh(mesh, small, own, feature.matte, posed.opacity, corner)
    return Decal(textured, here, colour, posed.tint)
