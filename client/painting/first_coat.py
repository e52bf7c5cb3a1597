"""Laying a first coat under a painter's own strokes, in place of any earlier one."""

import cv2
import numpy as np

from ...media.paintings.alpha import faded, laid_over
from ...media.paintings.document import COAT, PAINT, Document
from ...media.paintings.layers import Layer, Place
from ...media.paintings.tiles import Tile, same_tile
from ...media.pictures.rects import whole_of
from ...synthesis.levels import ramp
from ...synthesis.masks import closed, shrunk, where
from ..store.overlaying import with_screen_paint

SOLID_EDGE = 48
"""Levels from the coat, at which a stroke's soft edge counts as wholly the painter's."""


def _own_in(tile: np.ndarray, coat: np.ndarray) -> np.ndarray:
    gaps = np.maximum.reduce(cv2.split(cv2.absdiff(tile, coat)))
    edges = cv2.convertScaleAbs(ramp(gaps, 0, SOLID_EDGE), alpha=255)
    return faded(tile, cv2.max(shrunk(closed(where(gaps), 2), 1), edges))


def _own(tile: Tile | None, coat: Tile | None) -> Tile | None:
    if not (tile and coat):
        return tile
    return None if same_tile(tile, coat) else Tile(_own_in(tile.read(), coat.read()))


class Undercoater:
    """For one coat, which may be laid several times as it grows."""

    def __init__(self) -> None:
        self._own: dict[Place, Tile | None] = {}
        self._laid: Layer | None = None

    def lay(self, document: Document, frame: np.ndarray, coat: Layer) -> Document:
        paint = document.canvas(PAINT)
        earlier = document.layer(COAT).resized(paint.size)
        coat = coat.resized(paint.size)
        if not (self._laid and self._laid.size == paint.size):
            self._own, self._laid = {}, Layer(paint.size)
        for place in paint.differing(self._laid):
            self._own[place] = _own(paint.tile(place), earlier.tile(place))
        self._laid = coat.with_tiles(
            {
                place: Tile(laid_over(own.read(), under.read()))
                if (under := coat.tile(place))
                else own
                for place, own in self._own.items()
                if own
            }
        )
        laid = with_screen_paint(document, frame, paint, self._laid, whole_of(frame))
        return laid.with_layers({COAT: coat})
