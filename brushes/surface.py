"""A picture that is being painted, with how wet it is."""

from collections.abc import Generator
from contextlib import AbstractContextManager, contextmanager

import numpy as np

from ..media.paintings.layers import Layer, Place, overlaps
from ..media.paintings.tiles import TILE_SIDE
from ..media.pictures.images import Size, size_of
from ..media.pictures.rects import Rect, extent_of
from . import dabs

DRYING_S = 90.0, 25.0
"""Oil keeps a third of its wetness for so long, and a wash for so long: time to blend, and then to
paint over."""
DRY = 0.05
PLANES = 4
"""What is remembered of each pixel besides its paint, in four bytes each: see `dabs.Sheet`."""


class WetSurface:
    def __init__(self, size: Size, frame_size: Size) -> None:
        self.size = size
        self.frame_size = frame_size
        self.strokes = 0
        """How many have been begun."""
        self.last_medium: str | None = None
        self._wet = np.zeros((dabs.REMEMBERED + 1, 2), np.float32)

    def settle(self, seconds: float) -> None:
        """Let the last stroke be as wet for the next as its medium is, so long after it."""
        medium = self.last_medium
        self._wet[self.strokes % dabs.REMEMBERED] = medium == "oil", medium == "watercolour"
        self._wet *= np.exp(-seconds / np.array(DRYING_S, np.float32))
        self._wet[self._wet < DRY] = 0
        self._wet[dabs.ANY] = self._wet[: dabs.ANY].max(axis=0)

    def _sheet(self, paint: np.ndarray, planes: np.ndarray, corner: tuple[int, int]) -> dabs.Sheet:
        before = planes[0].view(np.uint8).reshape(paint.shape)
        return paint, before, planes[1], planes[2], planes[3].view(np.float32), self._wet, corner

    def window(self, rect: Rect) -> AbstractContextManager[dabs.Sheet]:
        """At least this part of its own pixels, to be painted in place."""
        raise NotImplementedError


class Surface(WetSurface):
    """All in one array, for thousands of strokes in a row."""

    def __init__(self, paint: np.ndarray, zoom: int = 1) -> None:
        """`paint` is premultiplied RGBA, `zoom` times the frame's size. It is painted in place."""
        super().__init__(size_of(paint), (paint.shape[1] // zoom, len(paint) // zoom))
        self.paint = paint
        self.zoom = zoom
        self._whole = self._sheet(paint, np.zeros((PLANES, *paint.shape[:2]), np.int32), (0, 0))

    @contextmanager
    def window(self, rect: Rect) -> Generator[dabs.Sheet]:
        yield self._whole


class TiledSurface(WetSurface):
    """Over a layer of any size. Only what a brush meets is ever read or copied."""

    def __init__(self, layer: Layer, frame_size: Size) -> None:
        super().__init__(layer.size, frame_size)
        self.layer = layer
        self._planes: dict[Place, tuple[np.ndarray, float]] = {}
        """Of the tiles that may be wet, with when each was last met. The oldest comes first."""
        self._age_s = 0.0

    def settle(self, seconds: float) -> None:
        super().settle(seconds)
        self._age_s += seconds
        dry_since = self._age_s + max(DRYING_S) * np.log(DRY)
        while self._planes and self._planes[oldest := next(iter(self._planes))][1] < dry_since:
            del self._planes[oldest]

    @contextmanager
    def window(self, rect: Rect) -> Generator[dabs.Sheet]:
        paint = self.layer.read(rect)
        planes = np.zeros((PLANES, *extent_of(rect)[::-1]), np.int32)
        met = list(overlaps(rect))
        for place, in_tile, in_rect in met:
            if place in self._planes:
                planes[:, *in_rect] = self._planes[place][0][:, *in_tile]
        yield self._sheet(paint, planes, (rect[1].start, rect[0].start))
        self.layer = self.layer.written(rect, paint)
        for place, in_tile, in_rect in met:
            if (planes[1][in_rect] == self.strokes).any():
                known, _ = self._planes.pop(place, (None, 0))
                own = np.zeros((PLANES, TILE_SIDE, TILE_SIDE), np.int32) if known is None else known
                own[:, *in_tile] = planes[:, *in_rect]
                self._planes[place] = own, self._age_s
