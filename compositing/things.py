"""Posed things, as sprites."""

from collections.abc import Mapping, Sequence

import cv2
import numpy as np

from ..analysis.things.splitting import Split
from ..analysis.things.thing import Thing
from ..media.paintings.alpha import faded
from ..media.pictures.images import Size
from ..media.pictures.rects import enlarged_rect
from ..rendering.items import Sprite
from ..rendering.meshes import Matte, Mesh, box_around, signed_areas
from ..rendering.textures import window
from ..synthesis.motion.flow import at_points
from ..tracking.anchors.hooks import PosedThing

SOLID = Matte.of(np.full((2, 2), 255, np.uint8))


def _enlarged(points: np.ndarray, small: Size, size: Size) -> np.ndarray:
    return (points + 0.5) * np.divide(size, small) - 0.5


def _facing(posed: PosedThing) -> np.ndarray:
    """The triangles that have not turned away, the deepest first."""
    corners = posed.vertices[posed.triangles]
    facing = signed_areas(corners) > 0
    return posed.triangles[facing][np.argsort(-corners[facing, :, 2].sum(axis=1))]


def _sprite(thing: Thing, posed: PosedThing, flat: np.ndarray, size: Size) -> Sprite | None:
    """With its vertices at `flat`. None if it lies outside a picture of this size."""
    source = thing.sprite_for(size)
    corners = _enlarged(flat, thing.small, size)
    at_home = np.array_equal(flat, posed.uv)
    if not (posed.opacity and (box := box_around(corners, 0, size))):
        return None
    (left, top), (width, height) = box[0].tolist(), box[1]
    if posed.opacity == 1 and source.size == size and at_home:
        pixels = window(source.pixels, (left - source.corner[0], top - source.corner[1], *box[1]))
    else:
        pixels = np.zeros((height, width, 4), np.uint8)
        if len(triangles := _facing(posed)):
            uv = _enlarged(posed.uv, thing.small, source.size) - source.corner
            mesh = Mesh(0, (corners - box[0])[triangles], uv[triangles], 0.0 * triangles)
            mesh.draw(pixels, box[1], source.pixels, SOLID, posed.opacity)
    if posed.hidden is not None:
        hidden = enlarged_rect(posed.hidden, size, np.s_[top : top + height, left : left + width])
        pixels = faded(pixels, cv2.convertScaleAbs(hidden, alpha=-255, beta=255))
    for outline in posed.gaps:
        points = (_enlarged(outline, thing.small, size) - box[0]).round().astype(np.int32)
        cv2.fillPoly(pixels, [points], (0, 0, 0, 0), cv2.LINE_AA)
    hold = flat.mean(axis=0)
    if thing.hook.owner:
        hold += thing.hook.pivot - posed.uv.mean(axis=0)
    opacity = cv2.extractChannel(pixels, 3)
    return Sprite(pixels, opacity, (left, top), size, None if at_home else hold)


def sprites_of(
    splits: Mapping[int, Split], posed: Sequence[PosedThing], size: Size,
    wobble: np.ndarray | None = None,
) -> list[Sprite]:  # fmt: skip
    things = {thing.anchor: thing for split in splits.values() for thing in split.things}
    sprites = []
    for each in posed:
        flat = each.vertices[:, :2]
        if wobble is not None:
            flat = flat + 2 * at_points(wobble, flat[None] / 2)[0]
        sprites.append(_sprite(things[each.anchor], each, flat, size))
    return [*filter(None, sprites)]
