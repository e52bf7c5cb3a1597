"""All of one keyframe's people, each worn by whoever in the frame is most like them."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...rendering.meshes import flat_mesh
from ...synthesis.motion.flow import warp
from ..people.person import Person
from .anatomy import TRUNK
from .building import Rig, reach_of
from .cast import PaintedPerson
from .figure import Figure, FigurePoser, Room
from .options import RigOptions
from .roles import Roles

STILL_THERE = 0.6
"""Someone who is not found is left as they were painted, while this share of them is unchanged."""


class RigPoser:
    def __init__(self, rig: Rig, options: RigOptions) -> None:
        self.rig = rig
        """A newer one of the same people may take its place."""
        self.cast = rig.parting.cast
        self._options = options
        self._roles = Roles(self.cast, options, lambda painted: FigurePoser(painted, options))

    def _unfound(self, painted: PaintedPerson, room: Room) -> Figure | None:
        place = warp(
            cv2.resize(painted.silhouette, size_of(room.gaps)),
            room.field * np.float32(room.field.shape[1] / painted.photo.shape[1]),
        )
        gaps = room.gaps[place > 127]
        if not len(gaps) or (gaps < self._options.at_rest[0]).mean() < STILL_THERE:
            return None
        extent = reach_of(painted)
        drift = (room.carried(extent, size_of(painted.photo)) - extent).mean(axis=0)
        return Figure(
            painted,
            None,
            [flat_mesh(TRUNK, np.column_stack([np.eye(2), drift]), extent, 0, drift)],
        )

    def pose(
        self,
        picture: np.ndarray,
        people: list[Person],
        room: Room,
        afresh: bool,
        likeness: float = 1.0,
    ) -> list[Figure]:
        """From back to front. `picture` is the small frame, and the people are in its pixels."""
        figures = []
        for person, poser in self._roles.give(picture, people, afresh):
            skin, invented = self.rig.skins[poser.painted], self.rig.invented[poser.painted]
            figures.append(poser.pose(person, skin, room, picture, likeness, invented))
        worn = {figure.painted for figure in figures if figure.opacity == 1}
        unfound = (
            self._unfound(painted, room) for painted in self.cast[::-1] if painted not in worn
        )
        return [*filter(None, unfound), *figures]
