"""All of one keyframe's people, each worn by whoever in the frame is most like them."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.flow import warp
from ..people.person import Person
from .anatomy import TRUNK
from .cast import Cast, PaintedPerson
from .features import drawn_features
from .figure import Figure, Puppeteer, Room
from .options import RigOptions
from .pieces import flat_piece
from .roles import Roles
from .skin import Skin

OVERSHOOT = 1.0
"""In face widths: how far outside their silhouette a person's paint may lie."""
STILL_THERE = 0.6
"""Someone who is not found is left as they were painted, while this share of them is unchanged."""


def _extent(painted: PaintedPerson) -> np.ndarray:
    """(2, 2): a box around all that can be theirs. Where the picture cuts them, it runs on."""
    left, top, width, height = cv2.boundingRect(cv2.max(painted.silhouette, painted.hidden))
    box, size = np.array([[left, top], [left + width, top + height]], float), size_of(painted.photo)
    cut = np.array([box[0] < 2, box[1] > np.subtract(size, 2)])
    return box + [[-1], [1]] * np.maximum(cut * max(size) / 2, OVERSHOOT * painted.face.width)


def has_invented_face(painted: PaintedPerson, held: np.ndarray, options: RigOptions) -> bool:
    return cv2.mean(held, painted.face_cells)[0] > options.invented_face


class Troupe:
    def __init__(self, cast: Cast, options: RigOptions) -> None:
        self.cast, self._options = cast, options
        self._skins: dict[PaintedPerson, Skin] = {}
        self._invented: dict[PaintedPerson, bool] = {}
        self._roles = Roles(cast, options, lambda painted: Puppeteer(painted, options))

    @property
    def dressed(self) -> bool:
        return len(self._skins) == len(self.cast)

    def repaint(self, paint: np.ndarray, held: np.ndarray) -> None:
        """Take the painting at the small size, whose features may not lie where the photo's do.

        `held` is from 0 to 1 for each cell: the paint that the network cannot stand in for.
        Another thread may pose them meanwhile.
        """
        for painted in self.cast:
            self._invented[painted] = has_invented_face(painted, held, self._options)
            drawn, skin = drawn_features(paint, painted.face), self._skins.get(painted)
            if skin is None or skin.drawn != drawn:
                self._skins[painted] = Skin(painted, _extent(painted), drawn, self._options)

    def _unfound(self, painted: PaintedPerson, room: Room) -> Figure | None:
        place = warp(
            cv2.resize(painted.silhouette, size_of(room.gaps)),
            room.field * np.float32(room.field.shape[1] / painted.photo.shape[1]),
        )
        gaps = room.gaps[place > 127]
        if not len(gaps) or (gaps < self._options.at_rest[0]).mean() < STILL_THERE:
            return None
        extent = _extent(painted)
        drift = (room.carried(extent, size_of(painted.photo)) - extent).mean(axis=0)
        return Figure(
            painted,
            None,
            [flat_piece(TRUNK, np.column_stack([np.eye(2), drift]), extent, 0, drift)],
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
        for person, puppeteer in self._roles.give(picture, people, afresh):
            skin, invented = self._skins[puppeteer.painted], self._invented[puppeteer.painted]
            figures.append(puppeteer.pose(person, skin, room, picture, likeness, invented))
        worn = {figure.painted for figure in figures if figure.opacity == 1}
        unfound = (
            self._unfound(painted, room) for painted in self.cast[::-1] if painted not in worn
        )
        return [*filter(None, unfound), *figures]
