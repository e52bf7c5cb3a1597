"""Drawing a posed thing as a sprite, and laying sprites on a picture."""

from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.alpha import faded
from ...media.pictures.images import Size, size_of
from ...synthesis.motion.parts import enlarged_part
from ...synthesis.strokes.blending import lay_premultiplied
from ...tracking.rig.pieces import Matte, Piece, box_around
from .posing import ThingMesh
from .thing import Sprite, Thing

SOLID = Matte.of(np.full((2, 2), 255, np.uint8))


class Posed(NamedTuple):
    """A thing in one frame, in its small pixels."""

    thing: Thing
    mesh: ThingMesh
    vertices: np.ndarray
    """(N, 3)."""
    opacity: float = 1.0
    hidden: np.ndarray | None = None
    """At the small size, from 0 to 1: what stands before it."""
    gaps: tuple[np.ndarray, ...] = ()
    """Outlines within which it does not show, such as an open mouth's."""


def _enlarged(points: np.ndarray, small: Size, size: Size) -> np.ndarray:
    return (points + 0.5) * np.divide(size, small) - 0.5


def _facing(posed: Posed) -> np.ndarray:
    """The triangles that have not turned away, the deepest first."""
    corners = posed.vertices[triangles := posed.mesh.triangles]
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    facing = a[:, 0] * b[:, 1] > a[:, 1] * b[:, 0]
    return triangles[facing][np.argsort(-corners[facing, :, 2].sum(axis=1))]


def drawn(posed: Posed, size: Size) -> Sprite | None:
    """Within a picture of this size. None if it lies outside."""
    thing, source = posed.thing, posed.thing.sprite_for(size)
    corners = _enlarged(posed.vertices[:, :2], thing.small, size)
    if not (posed.opacity and (box := box_around(corners, 0, size))):
        return None
    (left, top), (width, height) = box[0].tolist(), box[1]
    pixels, at_home = (
        np.zeros((height, width, 4), np.uint8),
        posed.vertices[:, :2] == posed.mesh.places,
    )
    if posed.opacity == 1 and source.size == size and at_home.all():
        x, y = np.subtract((left, top), source.corner)
        own = source.pixels[max(y, 0) : y + height, max(x, 0) : x + width]
        pixels[max(-y, 0) :, max(-x, 0) :][: len(own), : own.shape[1]] = own
    elif len(triangles := _facing(posed)):
        places = _enlarged(posed.mesh.places, thing.small, source.size) - source.corner
        piece = Piece(0, (corners - box[0])[triangles], places[triangles], 0.0 * triangles)
        piece.draw(pixels, box[1], source.pixels, SOLID, posed.opacity)
    if posed.hidden is not None:
        hidden = enlarged_part(posed.hidden, size, np.s_[top : top + height, left : left + width])
        pixels = faded(pixels, cv2.convertScaleAbs(hidden, alpha=-255, beta=255))
    for outline in posed.gaps:
        points = (_enlarged(outline, thing.small, size) - box[0]).round().astype(np.int32)
        cv2.fillPoly(pixels, [points], (0, 0, 0, 0), cv2.LINE_AA)
    return Sprite(pixels, (left, top), size)


def lay_on(picture: np.ndarray, sprites: Iterable[Sprite]) -> None:
    """An RGB picture of the sprites' size."""
    for pixels, corner, size in sprites:
        assert size == size_of(picture)
        lay_premultiplied(picture, pixels, *corner)


def lay_on_paint(
    paint: np.ndarray, alpha: np.ndarray, sprites: list[Sprite]
) -> tuple[np.ndarray, np.ndarray]:
    """The same for RGB paint that has an alpha of its own."""
    paint, alpha = paint.copy(), alpha.copy()
    for pixels, (left, top), _ in sprites:
        part = np.s_[top : top + len(pixels), left : left + pixels.shape[1]]
        rest = (alpha[part] * (1 - pixels[..., 3] / np.float32(255)))[..., None]
        total = rest + pixels[..., 3:]
        mixed = (paint[part] * rest + pixels[..., :3] * np.float32(255)) / np.maximum(total, 1e-3)
        paint[part] = np.where(pixels[..., 3:] > 0, mixed.clip(0, 255).round(), paint[part])
        alpha[part] = total[..., 0].round()
    return paint, alpha
