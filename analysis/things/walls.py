"""A painted wall, carried on behind the sitter who stood before it."""

import cv2
import numpy as np

from ...media.paintings.alpha import cut_out, straight
from ...media.paintings.layers import Layer
from ...media.paintings.pins import WALL
from ...media.pictures.images import Size, shrink
from ...media.pictures.rects import rect_where
from ...synthesis.masks import grown, shrunk, where
from ...synthesis.strokes.inpainting import inpaint
from ...tracking.anchors.hooks import Hook
from ...tracking.rig.cast import Cast, silhouette_of
from .thing import Thing, sprite_of

GAP = 0.35
"""In face widths: how far short of a sitter a painter may stop, who paints around them."""
AROUND = 0.5
"""The share of the wall just beyond that which must be painted. Less is a doodle beside them."""
PIECE = 0.1
"""Of the picture's mean side."""
SOLID = 200
"""Levels of alpha."""


def wall_behind(wall: Layer, cast: Cast, size: Size, small: Size) -> Thing | None:
    """What goes under the painter's own strokes, in a frame of this size."""
    people, gap = silhouette_of(cast), GAP * cast[0].face.width
    near = grown(people, gap)
    ring = grown(near, gap / 2) & ~near
    pixels = wall.sampled(size)
    solid = where(cv2.extractChannel(pixels, 3) > SOLID)
    painted = where(shrink(solid, small) > 127)
    if cv2.mean(painted, ring)[0] < 255 * AROUND:
        return None
    # Where the wall beyond is bare, so is the gap. Behind the sitter it is all wall.
    reach = cv2.distanceTransform(~painted, cv2.DIST_L2, 3)
    bare = cv2.distanceTransform(~(shrunk(~painted, 2) & ring), cv2.DIST_L2, 3)
    wanted = where(cv2.resize(near & (where(reach < bare) | people), size) > 127)
    hole = wanted & grown(~solid, 2)
    if not (rect := rect_where(hole, size)):
        return None
    known = shrunk(solid, 2)
    paint = inpaint(straight(pixels), known, hole, PIECE * np.sqrt(solid.size))
    paint = cut_out(cv2.cvtColor(paint[rect], cv2.COLOR_RGBA2RGB), hole[rect])
    return Thing(Hook(WALL), sprite_of(paint, rect, size), None, small, pinned=True)
