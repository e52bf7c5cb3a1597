"""What a draw list holds. Each item draws itself on RGBA.

Maps have a value for each cell of the frame, and points are in the small picture's pixels, of which
a cell has two each way.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, Protocol

import cv2
import numpy as np

from ..media.paintings.alpha import blend, over
from ..media.pictures.images import Size, size_of
from ..media.pictures.rects import enlarged_rect, rect_where
from ..synthesis.motion.drawing import draw_through, shaded
from ..synthesis.motion.flow import at_points
from .meshes import Matte, Mesh
from .textures import Texture

SKIN_RANK = 0.7
"""Among the tones around a decal. The darker ones may be lines, and would turn paper grey."""
UNSEEN_TINT = 4.0
"""Levels. A smaller difference from the paint around is its marks' doing."""
TINT_EASING = 0.4
"""How far a decal's tint follows that difference in a frame."""
TOOTH = 32
GRANULATION = 20
"""Levels of grain, in a glaze that would let no light through."""


class Item(Protocol):
    def draw(self, out: np.ndarray) -> None: ...


class Still(NamedTuple):
    """A whole picture, as it is."""

    pixels: np.ndarray

    def draw(self, out: np.ndarray) -> None:
        np.copyto(out, self.pixels)


class Warp(NamedTuple):
    """A texture, drawn through a field."""

    texture: Texture
    field: np.ndarray
    opacity: np.ndarray
    lowest: bool = False
    """Then it covers the whole picture, and is only bent where it has any opacity."""

    def draw(self, out: np.ndarray) -> None:
        zoom = np.divide(size_of(out), size_of(self.field))
        draw = self.texture.lay_out if self.lowest else self.texture.draw
        draw(out, cv2.transform(self.field, np.diag(zoom)), self.opacity)


@dataclass(frozen=True, eq=False)
class TexturedMesh:
    """A texture, drawn on a mesh. The fields are those of `Mesh.draw`."""

    mesh: Mesh
    small: Size
    texture: np.ndarray
    matte: Matte
    opacity: float
    corner: tuple[int, int]
    crisp: np.ndarray | None = None
    rests: np.ndarray | None = None

    def draw(self, out: np.ndarray) -> None:
        self.mesh.draw(
            out, self.small, self.texture, self.matte, self.opacity, self.corner, self.crisp,
            self.rests,
        )  # fmt: skip


def ground_colour(paint: np.ndarray, points: np.ndarray) -> np.ndarray:
    """That of RGBA paint at (N, 2) of its pixels, less any lines."""
    colours = at_points(paint, points[None])[0, :, :3]
    return np.sort(colours, axis=0, kind="stable")[int(SKIN_RANK * len(colours))].astype(float)


class Decal(NamedTuple):
    """A textured mesh that takes on the colour of what it is drawn over."""

    textured: TexturedMesh
    rim: np.ndarray
    """(N, 2) of the picture's pixels, at which it should have the colour that is there."""
    colour: np.ndarray
    """The one that it has."""
    tint: np.ndarray
    """The levels that are added to it. Drawing keeps this up, in place."""

    def draw(self, out: np.ndarray) -> None:
        if len(self.rim):
            gap = ground_colour(out, self.rim) - self.colour
            self.tint[:] += TINT_EASING * (gap - gap.clip(-UNSEEN_TINT, UNSEEN_TINT) - self.tint)
        tint = *self.tint.round().tolist(), 0
        replace(self.textured, texture=cv2.add(self.textured.texture, tint)).draw(out)


class Sprite(NamedTuple):
    pixels: np.ndarray
    """RGBA, multiplied by the opacity."""
    opacity: np.ndarray
    corner: tuple[int, int]
    size: Size
    """Of the whole picture, in which it lies at that corner."""
    hold: np.ndarray | None = None
    """The point that it goes with. None if it stays."""

    def draw(self, out: np.ndarray) -> None:
        (left, top), (width, height) = self.corner, size_of(self.pixels)
        ground = out[max(top, 0) : max(top + height, 0), max(left, 0) : max(left + width, 0)]
        if ground.size:
            shown = np.s_[max(-top, 0) :, max(-left, 0) :]
            within = np.s_[: len(ground), : ground.shape[1]]
            ground[:] = over(self.pixels[shown][within], self.opacity[shown][within], ground)

    def carried(self, flow: np.ndarray) -> "Sprite":
        """In a later frame, whose flow leads back to this one's."""
        if self.hold is None:
            return self
        cell = self.hold[None, None] / 2 - 0.25
        shift = -at_points(flow, cell - at_points(flow, cell))[0, 0]
        left, top = (self.corner + np.divide(self.size, size_of(flow)) * shift).tolist()
        return self._replace(corner=(round(left), round(top)))


class Scenery(NamedTuple):
    """What stands behind the people."""

    pixels: np.ndarray | None
    """Premultiplied RGBA, at the picture's size. None is the plain video."""
    erases: bool = False
    """Whether the picture is clear where this is."""


class Shade(NamedTuple):
    gains: np.ndarray
    """At the small size."""

    def draw(self, out: np.ndarray) -> None:
        shaded(out, self.gains)


@lru_cache(1)
def _tooth(size: Size) -> np.ndarray:
    """int8 RGBA, with a spread of `TOOTH`."""
    noise = np.random.default_rng(0).standard_normal(size[::-1], np.float32)
    noise = cv2.GaussianBlur(noise, (0, 0), max(0.6, size[1] / 800))
    levels = (TOOTH / noise.std() * noise).clip(-127, 127).astype(np.int8)
    return cv2.merge([levels, levels, levels, 0 * levels])


class Glaze(NamedTuple):
    """A clear wash. Its pigment settles in the paper's tooth, or it would look like a filter."""

    gains: np.ndarray
    """For red, green and blue."""
    share: np.ndarray
    """At any size."""
    tooth: float
    """From 0 on paint to 1 on bare paper."""

    def draw(self, out: np.ndarray) -> None:
        size = size_of(out)
        if not (rect := rect_where(self.share, size)):
            return
        glazed = cv2.transform(out[rect], np.diag([*self.gains, 1]))
        settling = self.tooth * GRANULATION * max(0.0, 1 - self.gains.mean()) / TOOTH
        glazed = cv2.addWeighted(glazed, 1, _tooth(size)[rect], settling, 0, dtype=cv2.CV_8U)
        share = enlarged_rect(cv2.convertScaleAbs(self.share, alpha=255), size, rect)
        out[rect] = blend(glazed, out[rect], share)


class Coverage(NamedTuple):
    """Sets the paint's alpha, as far as its own opacity says."""

    alpha: np.ndarray
    """uint8, of any size."""
    opacity: np.ndarray

    def draw(self, out: np.ndarray) -> None:
        size = size_of(out)
        if rect := rect_where(self.opacity, size):
            opacity = cv2.convertScaleAbs(self.opacity, alpha=255)
            alpha, opacity = (enlarged_rect(each, size, rect) for each in (self.alpha, opacity))
            mixed = blend(alpha, cv2.extractChannel(out[rect], 3), opacity)
            cv2.insertChannel(mixed, out[rect], 3)


class Group(NamedTuple):
    """Another painting's items, which have a share in each cell."""

    items: list[Item]
    share: np.ndarray

    def draw(self, out: np.ndarray) -> None:
        own = np.empty_like(out)
        for item in self.items:
            item.draw(own)
        draw_through(out, own, np.zeros((*self.share.shape, 2), np.float32), self.share)
