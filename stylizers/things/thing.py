"""One thing, cut out. Lengths are in its keyframe's small pixels, but for a sprite's own."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of, stacked
from ...synthesis.levels import ramp
from ...synthesis.masks import where
from ...synthesis.motion.parts import Part, enlarged_part, part_within
from ...tracking.rig.cast import PaintedPerson

CLEAR_RIM = 2
"""Pixels of nothing around a sprite, so that its edge is interpolated too."""
RUNS_ON = 0.3
"""What the picture's edge cuts off is continued, by up to this share of the thing's own extent."""


class Sprite(NamedTuple):
    pixels: np.ndarray
    """RGBA, with the colours multiplied by alpha."""
    corner: tuple[int, int]
    size: Size
    """Of the whole picture, in which it lies at that corner."""


class Hook(NamedTuple):
    """What a thing hangs on."""

    pin: str
    owner: PaintedPerson | None = None
    """Without one, it stays where it is in the room."""
    pivot: tuple[float, float] = 0.0, 0.0
    """Where it touches them."""
    on_face: bool = False
    """Whether it bends with the face. Any other keeps its shape."""


@dataclass(frozen=True, eq=False)
class Thing:
    hook: Hook
    sprites: tuple[Sprite, ...]
    """At its keyframe's size, and at its grain's if it has any."""
    small: Size
    pinned: bool = False
    """Whether the painter chose its pin."""

    @cached_property
    def box(self) -> np.ndarray:
        """(2, 2): its least and its greatest corner."""
        pixels, corner, size = self.sprites[0]
        return np.array([corner, np.add(corner, size_of(pixels))]) * self.small / size - 0.5

    def sprite_for(self, size: Size) -> Sprite:
        return min(self.sprites, key=lambda sprite: abs(np.log(sprite.size[0] / size[0])))


def premultiplied(paint: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(paint, cv2.COLOR_RGBA2mRGBA)


def faded(pixels: np.ndarray, matte: np.ndarray) -> np.ndarray:
    return cv2.multiply(pixels, cv2.merge([matte] * 4), scale=1 / 255)


def sprite_of(pixels: np.ndarray, part: Part, size: Size) -> Sprite:
    """From a part of a picture. Where that is cut off, it runs on to a blunt point."""
    (rows, columns), (width, height) = part, size_of(pixels)
    edges = pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]
    cut = rows.start == 0, rows.stop == size[1], columns.start == 0, columns.stop == size[0]
    top, bottom, left, right = (
        round(RUNS_ON * extent) * bool(at_edge and edge[..., 3].any())
        for extent, at_edge, edge in zip((height, height, width, width), cut, edges, strict=True)
    )
    if most := max(top, bottom, left, right):
        rims = (top, bottom), (left, right)
        outline = np.pad(where(pixels[..., 3] > 25), rims, "edge")
        outside = np.pad(np.zeros((height, width), np.uint8), rims, constant_values=255)
        depth, beyond = (cv2.distanceTransform(each, cv2.DIST_L2, 3) for each in (outline, outside))
        room = np.minimum(np.sqrt(depth.clip(0, most) * most / 2), most) - beyond
        kept = cv2.max(cv2.convertScaleAbs(ramp(room, 0, 2), alpha=255), ~outside)
        pixels = faded(cv2.copyMakeBorder(pixels, *rims[0], *rims[1], cv2.BORDER_REFLECT), kept)
    pixels = np.pad(pixels, [(CLEAR_RIM, CLEAR_RIM)] * 2 + [(0, 0)])
    return Sprite(pixels, (columns.start - left - CLEAR_RIM, rows.start - top - CLEAR_RIM), size)


def _paint_of(key: Keyframe) -> np.ndarray:
    """Without the photo that shows through thin paint."""
    if key.opacity is None:
        return premultiplied(stacked(key.painting, key.mask))
    photo = cv2.multiply(key.frame, cv2.merge([~key.opacity] * 3), scale=1 / 255)
    colours = cv2.min(cv2.subtract(key.painting, photo), cv2.merge([key.opacity] * 3))
    return faded(stacked(colours, key.opacity), key.mask)


def sprites_from(key: Keyframe, part: Part, matte: np.ndarray) -> tuple[Sprite, ...]:
    """The paint in a part of a keyframe, through a matte of that part."""
    own, sprites = size_of(key.frame), []
    for size in (own,) if key.grain is None else (own, size_of(key.grain)):
        crop, there = key.cropped(part, size)
        rows, columns = (
            slice(span.start * side // length, span.stop * side // length)
            for span, side, length in zip(part, size[::-1], own[::-1], strict=True)
        )
        pixels = _paint_of(crop)[part_within((rows, columns), there)]
        sprites.append(
            sprite_of(faded(pixels, cv2.resize(matte, size_of(pixels))), (rows, columns), size)
        )
    return tuple(sprites)


def matte_of(mask: np.ndarray, size: Size, part: Part) -> np.ndarray:
    """A part of a small mask, in a picture of this size."""
    return where(enlarged_part(mask, size, part) > 127)
