"""One thing, cut out. Lengths are in its keyframe's small pixels, but for a sprite's own."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.alpha import faded, rescaled
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.layers import Layer
from ...media.pictures.images import Size, size_of
from ...media.pictures.rects import Rect, covering, enlarged_rect
from ...synthesis.levels import ramp
from ...synthesis.masks import where
from ...tracking.anchors.hooks import Anchor, Hook

CLEAR_RIM = 2
"""Pixels of nothing around a sprite, so that its edge is interpolated too."""
RUNS_ON = 0.3
"""What the picture's edge cuts off is continued, by up to this share of the thing's own extent."""


class ThingImage(NamedTuple):
    pixels: np.ndarray
    """RGBA, with the colours multiplied by alpha."""
    corner: tuple[int, int]
    size: Size
    """Of the whole picture, in which it lies at that corner."""


@dataclass(frozen=True, eq=False)
class Thing:
    hook: Hook
    sprite: ThingImage
    """At its keyframe's size."""
    finer: Callable[[], ThingImage] | None
    """Gives it in all its detail, for a larger picture."""
    small: Size
    pinned: bool = False
    """Whether the painter chose its pin."""

    @cached_property
    def anchor(self) -> Anchor:
        pixels, corner, size = self.sprite
        box = np.array([corner, np.add(corner, size_of(pixels))]) * self.small / size - 0.5
        return Anchor(self.hook, box, self.pinned)

    @cached_property
    def _sized(self) -> dict[Size, ThingImage]:
        return {}

    def sprite_for(self, size: Size) -> ThingImage:
        if not self.finer or size[0] <= self.sprite.size[0]:
            return self.sprite
        if size not in self._sized:
            self._sized.clear()
            self._sized[size] = _no_larger(self.finer(), size)
        return self._sized[size]


def _no_larger(sprite: ThingImage, size: Size) -> ThingImage:
    """Paint that is drawn at less than its own size would glitter."""
    if size[0] >= sprite.size[0]:
        return sprite
    zoom = np.divide(size, sprite.size)
    corner, end = np.rint(zoom * [sprite.corner, np.add(sprite.corner, size_of(sprite.pixels))])
    (left, top), (width, height) = corner.astype(int).tolist(), (end - corner).astype(int).tolist()
    return ThingImage(rescaled(sprite.pixels, (width, height)), (left, top), size)


def sprite_of(pixels: np.ndarray, rect: Rect, size: Size) -> ThingImage:
    """From a part of a picture. Where that is cut off, it runs on to a blunt point."""
    (rows, columns), (width, height) = rect, size_of(pixels)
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
    return ThingImage(
        pixels, (columns.start - left - CLEAR_RIM, rows.start - top - CLEAR_RIM), size
    )


def _through(
    pixels: np.ndarray, corner: tuple[int, int], matte: np.ndarray, size: Size
) -> ThingImage:
    (left, top), (width, height) = corner, size_of(pixels)
    pixels = faded(pixels, cv2.resize(matte, (width, height)))
    return sprite_of(pixels, np.s_[top : top + height, left : left + width], size)


def _from_layer(layer: Layer, size: Size, rect: Rect, matte: np.ndarray) -> ThingImage:
    """The part is of a frame of this size."""
    rows, columns = there = covering(rect, size, layer.size)
    return _through(layer.read(there), (columns.start, rows.start), matte, layer.size)


ThingImages = tuple[ThingImage, Callable[[], ThingImage] | None]


def sprites_from(key: Keyframe, rect: Rect, matte: np.ndarray) -> ThingImages:
    """The paint in a part of a keyframe, through a matte of that part."""
    own, finest = size_of(key.frame), key.finest_size
    sprite = _through(*key.paint_in(rect, own), matte, own)
    if key.fine and key.paper is None:
        return sprite, partial(_from_layer, key.fine, own, rect, cv2.min(matte, key.mask[rect]))
    fine = None if finest == own else _through(*key.paint_in(rect, finest), matte, finest)
    return sprite, fine and (lambda: fine)


def sprites_of_layer(layer: Layer, size: Size, rect: Rect, matte: np.ndarray) -> ThingImages:
    sprite = _through(layer.sampled(size, rect), (rect[1].start, rect[0].start), matte, size)
    return sprite, partial(_from_layer, layer, size, rect, matte)


def matte_of(mask: np.ndarray, size: Size, rect: Rect) -> np.ndarray:
    """A part of a small mask, in a picture of this size."""
    return where(enlarged_rect(mask, size, rect) > 127)
