"""A keyframe made ready for cutting crops from, with its auxiliary layers."""

from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, size_of
from ..stylizers.people.models import models_at_hand
from ..stylizers.rig.cast import face_mask, people_in, read_cast, silhouette_of
from ..stylizers.rig.options import RigOptions
from ..stylizers.tracking.literalness import LITERAL, literalness
from ..stylizers.tracking.registration import photo_under
from ..stylizers.tracking.scene import grid_for
from ..stylizers.unet.auxiliary import GAUSSIANS, PAINTING, PARTS, painting_layer
from ..stylizers.unet.gaussians import gaussian_layer
from ..stylizers.unet.parts import parts_layer, roughened

ROUGH = "rough"
"""The painting layer as it is in a tear."""


def people_of(frame: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Small masks of their outline and their faces, as the tracker will know them."""
    grid, cast = grid_for(size_of(frame)), []
    small = cv2.resize(frame, (2 * grid[0], 2 * grid[1]), interpolation=cv2.INTER_AREA)
    if models := models_at_hand():
        cast = read_cast(small, size_of(frame), *people_in(frame, models), RigOptions())
    if not cast:
        return (nobody := np.zeros(small.shape[:2], np.uint8)), nobody
    return silhouette_of(cast), np.bitwise_or.reduce(
        [face_mask(each.face, small.shape) for each in cast]
    )


@dataclass(eq=False)
class Example:
    """All but `pixels` are grids with one value for each cell."""

    keyframe: Keyframe
    pixels: np.ndarray
    """(H, W, 7): frame, painting, mask."""
    working_size: Size
    painted: np.ndarray
    fresh: np.ndarray
    colour: np.ndarray
    bare: np.ndarray
    """1 where the artist's leaving the cell unpainted should be learnt."""
    _people: tuple[np.ndarray, np.ndarray] | None = None
    _layers: dict[str, np.ndarray] = field(default_factory=dict)

    def inherit(self, old: "Example") -> None:
        """What depends on the photo alone is not worked out again after each stroke."""
        if np.array_equal(old.keyframe.frame, self.keyframe.frame):
            self._people = old._people
            self._layers = {
                name: old._layers[name] for name in (GAUSSIANS, PARTS) if name in old._layers
            }

    @property
    def people(self) -> tuple[np.ndarray, np.ndarray]:
        self._people = self._people or people_of(self.keyframe.frame)
        return self._people

    @cached_property
    def literal(self) -> float:
        return literalness(self.keyframe, grid_for(size_of(self.keyframe.frame)), self.people[0])

    @cached_property
    def registered(self) -> np.ndarray:
        """`pixels`, with the photo moved on to a literal painting. An arm that was painted beside its
        print would teach the network to blur.
        """
        if self.literal < LITERAL or not self.keyframe.finished:
            return self.pixels
        photo, pixels = photo_under(self.keyframe), self.pixels.copy()
        pixels[: len(photo), : photo.shape[1], :3] = photo
        return pixels

    def _drawn(self, name: str) -> np.ndarray:
        size = size_of(self.pixels)
        if name == GAUSSIANS:
            return gaussian_layer(self.keyframe.number, self.working_size, size)
        if name == PARTS:
            return parts_layer(*self.people, size)
        paint, mask = self.pixels[..., 3:6].copy(), self.pixels[..., 6].copy()
        return painting_layer(
            paint if name == PAINTING else roughened(paint), mask, self.working_size, size
        )

    def layer(self, name: str) -> np.ndarray:
        """(H, W, 3): an auxiliary layer, or ROUGH. It is drawn when first needed."""
        if name not in self._layers:
            self._layers[name] = self._drawn(name)
        return self._layers[name]
