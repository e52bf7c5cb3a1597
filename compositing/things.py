"""Posed things, as sprites."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ..analysis.things.splitting import Split
from ..analysis.things.thing import Thing
from ..media.pictures.images import Size
from ..rendering.draw_list import Behind
from ..rendering.items import Scenery, Sprite
from ..rendering.meshes import Matte, Mesh, box_around, signed_areas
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
    if posed.opacity == 1 and source.size == size and at_home and not posed.gaps:
        return Sprite(source.pixels, source.pixels[..., 3], source.corner, size)
    pixels = np.zeros((height, width, 4), np.uint8)
    if len(triangles := _facing(posed)):
        uv = _enlarged(posed.uv, thing.small, source.size) - source.corner
        mesh = Mesh(0, (corners - box[0])[triangles], uv[triangles], 0.0 * triangles)
        mesh.draw(pixels, box[1], source.pixels, SOLID, posed.opacity)
    for outline in posed.gaps:
        points = (_enlarged(outline, thing.small, size) - box[0]).round().astype(np.int32)
        cv2.fillPoly(pixels, [points], (0, 0, 0, 0), cv2.LINE_AA)
    hold = flat.mean(axis=0)
    if thing.hook.owner:
        hold += thing.hook.pivot - posed.uv.mean(axis=0)
    opacity = cv2.extractChannel(pixels, 3)
    return Sprite(pixels, opacity, (left, top), size, None if at_home else hold)


class Sprites(NamedTuple):
    """Each from back to front."""

    in_front: list[Sprite]
    on_the_wall: list[Sprite]

    def staged(
        self, matte: np.ndarray | None, scenery: list[Scenery], overrun: int = 0
    ) -> tuple[list[Sprite], Behind | None]:
        """What is before the people, and what is behind them. With no matte, all is before."""
        if matte is None or not (scenery or self.on_the_wall):
            return [*self.on_the_wall, *self.in_front], None
        return self.in_front, Behind(matte, scenery, self.on_the_wall, overrun)


def sprites_of(
    splits: Mapping[int, Split], posed: Sequence[PosedThing], size: Size,
    wobble: np.ndarray | None = None,
) -> Sprites:  # fmt: skip
    things = {thing.anchor: thing for split in splits.values() for thing in split.things}
    sprites = Sprites([], [])
    for each in posed:
        flat = each.vertices[:, :2]
        if wobble is not None:
            flat = flat + 2 * at_points(wobble, flat[None] / 2)[0]
        if sprite := _sprite(things[each.anchor], each, flat, size):
            (sprites.on_the_wall if each.hideable else sprites.in_front).append(sprite)
    return sprites
