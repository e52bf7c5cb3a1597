"""Paint with transparency, finer than its frame. Revisions share all the tiles that they can."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import cv2
import numpy as np

from ..pictures.images import Size, size_of

TILE_PIXELS = 256
LEAST_SCALE, LEAST_WIDTH = 2, 1920
"""A brush paints at so many times the frame's size, and at least so wide."""

Part = tuple[slice, slice]
Place = tuple[int, int]
"""A tile's row and column."""


def canvas_scale(frame: Size) -> int:
    return max(LEAST_SCALE, -(-LEAST_WIDTH // frame[0]))


def premultiplied(paint: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(paint, cv2.COLOR_RGBA2mRGBA)


def straight(pixels: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(pixels, cv2.COLOR_mRGBA2RGBA)


def faded(pixels: np.ndarray, matte: np.ndarray) -> np.ndarray:
    return cv2.multiply(pixels, cv2.merge([matte] * pixels.shape[2]), scale=1 / 255)


def laid_over(pixels: np.ndarray, ground: np.ndarray) -> np.ndarray:
    """Premultiplied RGBA over the same, or over RGB."""
    shows = faded(ground, cv2.bitwise_not(cv2.extractChannel(pixels, 3)))
    rgb = ground.shape[2] == 3
    return cv2.add(cv2.cvtColor(pixels, cv2.COLOR_RGBA2RGB) if rgb else pixels, shows)


def rescaled(pixels: np.ndarray, size: Size) -> np.ndarray:
    """With no overshoot, which would leave a colour greater than its alpha."""
    how = cv2.INTER_AREA if size[0] < pixels.shape[1] else cv2.INTER_LINEAR
    return pixels if size == size_of(pixels) else cv2.resize(pixels, size, interpolation=how)


def box_around(parts: list[Part]) -> Part | None:
    spans = [
        slice(min(span.start for span in axis), max(span.stop for span in axis))
        for axis in zip(*parts, strict=True)
    ]
    return (spans[0], spans[1]) if spans else None


@dataclass(frozen=True, eq=False)
class Layer:
    """Its pixels are premultiplied RGBA, and never change. Parts are in the frame's pixels."""

    frame_size: Size
    scale: int
    tiles: Mapping[Place, np.ndarray] = field(default_factory=dict)
    """Only those with paint."""

    @classmethod
    def of(cls, pixels: np.ndarray, scale: int) -> "Layer":
        blank = cls((pixels.shape[1] // scale, len(pixels) // scale), scale)
        return blank.written(blank.whole, pixels)

    @property
    def size(self) -> Size:
        return self.scale * self.frame_size[0], self.scale * self.frame_size[1]

    @property
    def whole(self) -> Part:
        return np.s_[0 : self.frame_size[1], 0 : self.frame_size[0]]

    @property
    def _side(self) -> int:
        return max(1, TILE_PIXELS // self.scale)

    @property
    def places(self) -> list[Place]:
        return [place for place, *_ in self._overlaps(self.whole)]

    def part_of(self, place: Place) -> Part:
        rows, columns = (
            slice(n * self._side, min((n + 1) * self._side, length))
            for n, length in zip(place, self.frame_size[::-1], strict=True)
        )
        return rows, columns

    def finely(self, part: Part, within: Part | None = None) -> Part:
        """A part in its own pixels, from the corner of one that it lies `within`."""
        rows, columns = (
            slice(self.scale * (span.start - outer.start), self.scale * (span.stop - outer.start))
            for span, outer in zip(part, within or self.whole, strict=True)
        )
        return rows, columns

    def _blank(self, part: Part) -> np.ndarray:
        return np.zeros([*(self.scale * (span.stop - span.start) for span in part), 4], np.uint8)

    def _overlaps(self, part: Part) -> Iterator[tuple[Place, Part, Part]]:
        """Each tile that a part meets, and what they share: in the tile, and in the part."""
        ranges = (range(span.start // self._side, -(-span.stop // self._side)) for span in part)
        for row, column in itertools.product(*ranges):
            own = self.part_of((row, column))
            rows, columns = (
                slice(max(a.start, b.start), min(a.stop, b.stop))
                for a, b in zip(own, part, strict=True)
            )
            yield (
                (row, column),
                self.finely((rows, columns), own),
                self.finely((rows, columns), part),
            )

    def read(self, part: Part | None = None) -> np.ndarray:
        pixels = self._blank(part := part or self.whole)
        for place, in_tile, in_part in self._overlaps(part):
            if place in self.tiles:
                pixels[in_part] = self.tiles[place][in_tile]
        return pixels

    def shrunk(self, part: Part) -> np.ndarray:
        """At the frame's size."""
        rows, columns = part
        return rescaled(self.read(part), (columns.stop - columns.start, rows.stop - rows.start))

    def written(self, part: Part, pixels: np.ndarray) -> "Layer":
        tiles = dict(self.tiles)
        for place, in_tile, in_part in self._overlaps(part):
            new, old = pixels[in_part], tiles.get(place)
            if cv2.norm(new) if old is None else cv2.norm(old[in_tile], new, cv2.NORM_INF):
                tiles[place] = tile = (
                    self._blank(self.part_of(place)) if old is None else old.copy()
                )
                tile[in_tile] = new
                if not cv2.norm(tile, cv2.NORM_INF):
                    del tiles[place]
        return replace(self, tiles=tiles)

    def unshared(self, other: "Layer | None") -> list[Place]:
        """The tiles in which it may differ from another."""
        theirs = other.tiles if other and other.scale == self.scale else {}
        return [p for p in sorted({*self.tiles, *theirs}) if self.tiles.get(p) is not theirs.get(p)]

    @cached_property
    def box(self) -> Part | None:
        """Around its tiles."""
        return box_around([self.part_of(place) for place in self.tiles])

    def fitted(self, frame_size: Size, scale: int) -> "Layer":
        """For a frame of another size, or at another scale."""
        if (frame_size, scale) == (self.frame_size, self.scale):
            return self
        return Layer.of(rescaled(self.read(), Layer(frame_size, scale).size), scale)

    def over(self, other: "Layer") -> "Layer":
        other = other.fitted(self.frame_size, self.scale)
        both = self.tiles.keys() & other.tiles.keys()
        mixed = {place: laid_over(self.tiles[place], other.tiles[place]) for place in both}
        return replace(self, tiles={**other.tiles, **self.tiles, **mixed})
