"""Pieces of a painting, as an item of a draw list."""

from functools import lru_cache, partial
from typing import NamedTuple

import cv2
import numpy as np

from ..media.pictures.images import Size, size_of
from ..synthesis.jit import Records
from ..synthesis.motion.drawing import words
from ..synthesis.motion.flow import pixel_grid, remap
from ..synthesis.parallel import in_strips
from ..synthesis.pieces.lattice import advect, unlaid
from ..synthesis.pieces.laying import in_pixels, lay
from ..synthesis.pieces.stamping import stiffen


class Lattice(NamedTuple):
    size: Size
    """That of the guides."""
    spacing: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.size[1] // self.spacing + 2, self.size[0] // self.spacing + 2

    def at_nodes(self, values: np.ndarray) -> np.ndarray:
        """From a map of any size."""
        return remap(values, _nodes_in(self, size_of(values)))

    def advected(self, nodes: Records, flow: np.ndarray) -> Records:
        moved = unlaid(*self.shape)
        advect(nodes, moved, flow, self.size[0] / flow.shape[1], self.spacing)
        stiffen(moved, self.spacing)
        return moved


@lru_cache(32)
def _nodes_in(lattice: Lattice, size: Size) -> np.ndarray:
    zoom = np.divide(size, lattice.size)
    matrix = np.column_stack([np.diag(lattice.spacing * zoom), zoom / 2 - 0.5])
    return cv2.transform(pixel_grid(*lattice.shape), matrix)


class Pieces(NamedTuple):
    paint: np.ndarray
    """RGBA words, at the picture's size."""
    lattice: Lattice
    nodes: Records
    opacity: np.ndarray
    mobile: np.ndarray
    """For each cell. The second says whether it goes with the flow."""

    def draw(self, out: np.ndarray) -> None:
        nodes, spacing = self.nodes, self.lattice.spacing
        zoom = out.shape[1] / self.lattice.size[0]
        maps = in_pixels(nodes, spacing, zoom)
        opacity = self.lattice.at_nodes(self.opacity)
        strip = partial(lay, words(out), self.paint, nodes, maps, opacity, spacing, zoom)
        in_strips(strip, len(nodes) - 1, round(out.shape[1] * spacing * zoom))
