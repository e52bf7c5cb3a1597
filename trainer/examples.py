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

PHOTO, REGISTERED, PAINT, BARE, ROUGH = "photo", "registered", "paint", "bare", "rough"
"""Besides the auxiliary layers: the frame; the same moved on to a literal painting; RGBA paint; the
mask of `Example.bare`; and the painting layer as it is in a tear."""
REGISTERED_FROM = 0.15
"""With less of the picture painted, there are only strokes, and no shapes to match."""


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
    _layers: dict[tuple[str, int], np.ndarray] = field(default_factory=dict)

    def inherit(self, old: "Example") -> None:
        """What depends on the photo alone is not worked out again after each stroke."""
        if np.array_equal(old.keyframe.frame, self.keyframe.frame):
            self._people = old._people
            self._layers = {
                key: layer for key, layer in old._layers.items() if key[0] in (GAUSSIANS, PARTS)
            }

    @property
    def people(self) -> tuple[np.ndarray, np.ndarray]:
        self._people = self._people or people_of(self.keyframe.frame)
        return self._people

    @cached_property
    def literal(self) -> float:
        return literalness(self.keyframe, grid_for(size_of(self.keyframe.frame)), self.people[0])

    def leave_bare(self, cells: np.ndarray) -> None:
        self.bare = cells
        self._layers = {key: layer for key, layer in self._layers.items() if key[0] != BARE}

    def _registered(self) -> np.ndarray:
        """An arm that was painted beside its print would teach the network to blur."""
        photo = self.pixels[..., :3].copy()
        if self.literal >= LITERAL and self.painted.mean() > REGISTERED_FROM:
            moved = photo_under(self.keyframe)
            photo[: len(moved), : moved.shape[1]] = moved
        return photo

    def _drawn(self, name: str) -> np.ndarray:
        size = size_of(self.pixels)
        if name in (PHOTO, PAINT):
            return np.ascontiguousarray(
                self.pixels[..., :3] if name == PHOTO else self.pixels[..., 3:]
            )
        if name == REGISTERED:
            return self._registered()
        if name == BARE:
            return cv2.resize(self.bare * np.uint8(255), size)
        if name == GAUSSIANS:
            return gaussian_layer(self.keyframe.number, self.working_size, size)
        if name == PARTS:
            return parts_layer(*self.people, size)
        paint, mask = self.pixels[..., 3:6].copy(), self.pixels[..., 6].copy()
        return painting_layer(
            paint if name == PAINTING else roughened(paint), mask, self.working_size, size
        )

    def layer(self, name: str, shrink: int = 1) -> np.ndarray:
        """At one over `shrink` of the size. It is drawn when first needed."""
        if (name, shrink) not in self._layers:
            whole = self._drawn(name) if shrink == 1 else self.layer(name)
            self._layers[name, shrink] = cv2.resize(whole, None, fx=1 / shrink, fy=1 / shrink)
        return self._layers[name, shrink]
