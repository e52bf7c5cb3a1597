"""One painting's layers, as textures of the picture's size that take in each new stroke."""

import math
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...media.pictures.rects import Rect, around, rect_at, rect_within
from ...rendering.textures import SPREAD, Fill, Texture, paint_and_mask
from ...tracking.rig.building import Parting
from .canvas import Canvas
from .cutout import Cutout, cut_out

Textures = dict[Fill, Texture]


class Guide(NamedTuple):
    """Small RGBA pictures that are laid out like the painting."""

    picture: np.ndarray
    behind: np.ndarray | None = None
    """For where paint had to be made up, as behind a sitter. With one channel, it is the alpha of
    that paint itself. None is that paint as it is."""


class LayerTextures:
    def __init__(self, key: Keyframe, size: Size, small: Size, cut: Parting | Cutout) -> None:
        """Cutting is slow work. A cutout of another size or of older paint takes no time."""
        self.key = key
        self.size = size
        self._small = small
        self._ahead: tuple[Keyframe, Rect] | None = None
        self.paint = paint_and_mask(key.resized(size), size[0] / small[0])
        """The whole painting, in RGBA. New strokes are laid on this very array."""
        self.cutout = cut if isinstance(cut, Cutout) else cut_out(Canvas(self.paint, small), cut)
        zoom = np.divide(size, self.cutout.size)
        self.textures = {fill: Texture(fill.scaled(zoom)) for fill in self.cutout.fills}
        self._guides: dict[str, tuple[Guide, Textures]] = {}
        for texture in self.textures.values():
            texture.repaint(self.paint)

    def _for_a_guide(self) -> Textures:
        zoom = np.divide(self._small, self.cutout.size)
        return {fill: Texture(deepcopy(fill.scaled(zoom)), False) for fill in self.cutout.fills}

    def take_paint(self, key: Keyframe) -> None:
        """A stroke costs in proportion to its size."""
        last, self.key = self.key, key
        if key is not last:
            shown, ahead = self._ahead or (last, None)
            self._ahead = None
            rect = around(filter(None, [key.changed_from(last), ahead]))
            if rect and not (shown is key and rect == ahead):
                self._repaint(key, rect)

    def lay_ahead(self, later: Keyframe, rect: Rect) -> None:
        """A part of a later revision, which lasts until other paint is taken."""
        shown, ahead = self._ahead or (self.key, rect)
        if later is not shown:
            self._repaint(later, rect)
            self._ahead = later, around([rect, ahead]) or rect

    def _repaint(self, key: Keyframe, rect: Rect) -> None:
        own = size_of(key.frame)
        rim = math.ceil(SPREAD * own[1] / self._small[1])
        crop, there = key.cropped(rect_at(rect, own, own, 2 * rim), self.size)
        rect = rect_at(rect, own, self.size, rim)
        paint = paint_and_mask(crop, self.size[0] / self._small[0])
        self.paint[rect] = paint[rect_within(rect, there)]
        for texture in self.textures.values():
            texture.repaint(self.paint, rect=rect)

    def of_guide(self, name: str, guide: Guide) -> Textures:
        """The same layers, with another picture in the painting's place."""
        last, textures = self._guides.get(name, (None, {}))
        textures = textures or self._for_a_guide()
        for texture in textures.values() if guide is not last else ():
            texture.repaint(*guide)
        self._guides[name] = guide, textures
        return textures
