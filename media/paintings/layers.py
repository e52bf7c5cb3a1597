"""A picture with transparency, in tiles. Revisions share all the tiles that they can."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import cv2
import numpy as np
from PIL import Image

from ..pictures.images import Size, size_of
from ..pictures.rects import Rect, covering, extent_of
from .alpha import laid_over
from .tiles import TILE_SIDE, Tile, pixels_of, same_tile

Place = tuple[int, int]
"""A tile's row and column."""
FILTER_REACH = 2
"""Resampling looks so many pixels of the coarser picture to either side."""


@dataclass(frozen=True, eq=False)
class Layer:
    """Its pixels are premultiplied RGBA, and never change."""

    size: Size
    rows: Mapping[int, Mapping[int, Tile]] = field(default_factory=dict)
    """Only tiles with paint, by row and column. A change copies only the rows that it meets."""

    @classmethod
    def of(cls, pixels: np.ndarray) -> "Layer":
        blank = cls(size_of(pixels))
        return blank.written(blank.whole, pixels)

    @property
    def empty(self) -> bool:
        return not self.rows

    @property
    def whole(self) -> Rect:
        return np.s_[0 : self.size[1], 0 : self.size[0]]

    def tile(self, place: Place) -> Tile | None:
        row = self.rows.get(place[0])
        return row.get(place[1]) if row else None

    def tiles(self) -> dict[Place, Tile]:
        return {(y, x): tile for y, row in self.rows.items() for x, tile in row.items()}

    def rect_of(self, place: Place) -> Rect:
        top = place[0] * TILE_SIDE
        left = place[1] * TILE_SIDE
        width, height = self.size
        return slice(top, min(top + TILE_SIDE, height)), slice(left, min(left + TILE_SIDE, width))

    def pixels_at(self, place: Place) -> np.ndarray:
        tile = self.tile(place)
        return tile.read() if tile else _blank(self.rect_of(place))

    def with_tiles(self, tiles: Mapping[Place, Tile | None]) -> "Layer":
        changed = {y: dict(self.rows.get(y, {})) for y in {place[0] for place in tiles}}
        for (y, x), tile in tiles.items():
            if tile:
                changed[y][x] = tile
            else:
                changed[y].pop(x, None)
        rows = {y: row for y, row in {**self.rows, **changed}.items() if row}
        return Layer(self.size, rows) if tiles else self

    def differing(self, other: "Layer") -> list[Place]:
        """The places at which the two have other tiles."""
        places = []
        for y in self.rows.keys() | other.rows.keys():
            ours = self.rows.get(y, {})
            theirs = other.rows.get(y, {})
            if ours is not theirs:
                columns = ours.keys() | theirs.keys()
                places += [(y, x) for x in columns if not same_tile(ours.get(x), theirs.get(x))]
        return places

    def read(self, rect: Rect | None = None) -> np.ndarray:
        pixels = _blank(rect := rect or self.whole)
        met = [(tile, *shared) for place, *shared in overlaps(rect) if (tile := self.tile(place))]
        for (_, in_tile, in_rect), own in zip(met, pixels_of([m[0] for m in met]), strict=True):
            pixels[in_rect] = own[in_tile]
        return pixels

    def written(self, rect: Rect, pixels: np.ndarray) -> "Layer":
        """It is this very layer if the pixels are the same."""
        met = list(overlaps(rect))
        olds = pixels_of([tile for place, *_ in met if (tile := self.tile(place))])
        tiles = {}
        for place, in_tile, in_rect in met:
            new = pixels[in_rect]
            old = next(olds) if self.tile(place) else _blank(self.rect_of(place))
            if cv2.norm(old[in_tile], new, cv2.NORM_INF):
                own = old.copy()
                own[in_tile] = new
                tiles[place] = Tile(own) if cv2.norm(own, cv2.NORM_INF) else None
        return self.with_tiles(tiles)

    def sampled(self, size: Size, rect: Rect | None = None) -> np.ndarray:
        """A part of it as it is at another size. Parts join without a seam."""
        rect = rect or Layer(size).whole
        factor, left_over = divmod(self.size[0], size[0])
        if not left_over and self.size[1] == factor * size[1]:
            pixels = self.read(covering(rect, size, self.size))
            if factor == 1:
                return pixels
            return cv2.resize(pixels, extent_of(rect), interpolation=cv2.INTER_AREA)
        across, down = np.divide(self.size, size).tolist()
        rim = math.ceil(FILTER_REACH * max(1, across, down))
        rows, columns = source = covering(rect, size, self.size, rim)
        width, height = extent_of(source)
        box = (
            max(0, rect[1].start * across - columns.start),
            max(0, rect[0].start * down - rows.start),
            min(width, rect[1].stop * across - columns.start),
            min(height, rect[0].stop * down - rows.start),
        )
        # To Pillow these are four plain channels, which is what premultiplied paint is.
        picture = Image.frombuffer("CMYK", (width, height), self.read(source), "raw", "CMYK", 0, 1)
        how = Image.Resampling.HAMMING if across > 1 else Image.Resampling.BICUBIC
        pixels = np.asarray(picture.resize(extent_of(rect), how, box))
        return cv2.min(pixels, cv2.merge([cv2.extractChannel(pixels, 3)] * 4))

    def resized(self, size: Size) -> "Layer":
        if size == self.size:
            return self
        return Layer(size) if self.empty else Layer.of(self.sampled(size))

    def over(self, other: "Layer") -> "Layer":
        """At the larger of their sizes."""
        size = max(self.size, other.size)
        under = other.resized(size)
        return under.with_tiles(
            {
                place: Tile(laid_over(tile.read(), below.read()))
                if (below := under.tile(place))
                else tile
                for place, tile in self.resized(size).tiles().items()
            }
        )


def _blank(rect: Rect) -> np.ndarray:
    return np.zeros((*extent_of(rect)[::-1], 4), np.uint8)


def _spans(span: slice) -> Iterator[tuple[int, slice, slice]]:
    for index in range(span.start // TILE_SIDE, -(-span.stop // TILE_SIDE)):
        corner = index * TILE_SIDE
        start = max(corner, span.start)
        stop = min(corner + TILE_SIDE, span.stop)
        in_tile = slice(start - corner, stop - corner)
        yield index, in_tile, slice(start - span.start, stop - span.start)


def overlaps(rect: Rect) -> Iterator[tuple[Place, Rect, Rect]]:
    """Each tile that a part meets, and what they share: in the tile, and in the part."""
    for down, across in itertools.product(_spans(rect[0]), _spans(rect[1])):
        yield (down[0], across[0]), (down[1], across[1]), (down[2], across[2])
