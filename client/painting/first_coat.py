"""Laying a first coat under a painter's own strokes, in place of any earlier one."""

from dataclasses import replace

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.paintings.layers import Layer, Place, canvas_scale, faded, laid_over
from ...media.pictures.images import size_of
from ...synthesis.levels import ramp
from ...synthesis.masks import closed, shrunk, where
from ..store.overlaying import with_screen_paint

SOLID_EDGE = 48
"""Levels from the coat, at which a stroke's soft edge counts as wholly the painter's."""


def _own_in(tile: np.ndarray, coat: np.ndarray) -> np.ndarray:
    gaps = np.maximum.reduce(cv2.split(cv2.absdiff(tile, coat)))
    edges = cv2.convertScaleAbs(ramp(gaps, 0, SOLID_EDGE), alpha=255)
    return faded(tile, cv2.max(shrunk(closed(where(gaps), 2), 1), edges))


class Undercoater:
    """For one coat, which may be laid several times as it grows."""

    def __init__(self) -> None:
        self._own: dict[Place, np.ndarray | None] = {}
        self._laid: Layer | None = None

    def _own_of(self, key: Keyframe, paint: Layer, place: Place) -> np.ndarray | None:
        if not (self._laid and self._laid.tiles.get(place) is paint.tiles.get(place)):
            tile, coat = paint.tiles.get(place), key.coat and key.coat.tiles.get(place)
            if tile is not None and coat is not None and tile.shape == coat.shape:
                tile = None if tile is coat else _own_in(tile, coat)
            self._own[place] = tile
        return self._own.get(place)

    def lay(self, key: Keyframe, coat: Layer) -> Keyframe:
        paint = key.as_layer(canvas_scale(size_of(key.frame)))
        coat, tiles = coat.fitted(paint.frame_size, paint.scale), {}
        for place in paint.tiles.keys() | coat.tiles.keys():
            own, under = self._own_of(key, paint, place), coat.tiles.get(place)
            if own is not None:
                tiles[place] = own if under is None else laid_over(own, under)
            elif under is not None:
                tiles[place] = under
        new = with_screen_paint(key, paint, replace(paint, tiles=tiles), paint.whole)
        self._laid = new.fine
        return replace(new, coat=coat)
