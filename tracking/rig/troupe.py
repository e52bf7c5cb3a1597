"""All of one keyframe's people, each worn by whoever in the frame is most like them."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.flow import warp
from ..people.person import Person
from .anatomy import TRUNK
from .cast import Cast, PaintedPerson, face_mask
from .casting import appearance, cast_roles, unlikeness
from .features import drawn_features
from .figure import Figure, Puppeteer, Room
from .options import RigOptions
from .pieces import flat_piece
from .skin import Skin

OVERSHOOT = 1.0
"""In face widths: how far outside their silhouette a person's paint may lie."""
STILL_THERE = 0.6
"""Someone who is not found is left as they were painted, while this share of them is unchanged."""
NEARER = 1.1
"""A face must be this many times wider than another to come in front of it."""


def _extent(painted: PaintedPerson) -> np.ndarray:
    """(2, 2): a box around all that can be theirs. Where the picture cuts them, it runs on."""
    left, top, width, height = cv2.boundingRect(cv2.max(painted.silhouette, painted.hidden))
    box, size = np.array([[left, top], [left + width, top + height]], float), size_of(painted.photo)
    cut = np.array([box[0] < 2, box[1] > np.subtract(size, 2)])
    return box + [[-1], [1]] * np.maximum(cut * max(size) / 2, OVERSHOOT * painted.face.width)


class Troupe:
    def __init__(self, cast: Cast, options: RigOptions) -> None:
        self.cast, self._options, self._count = cast, options, 0
        self._skins: dict[PaintedPerson, Skin] = {}
        self._invented: dict[PaintedPerson, bool] = {}
        self._puppeteers: dict[int, Puppeteer] = {}
        """By the number of the person whom each follows, from back to front."""

    def repaint(self, paint: np.ndarray, held: np.ndarray) -> None:
        """Take the painting at the small size, whose features may not lie where the photo's do.

        `held` is from 0 to 1, at any size: the paint that the network cannot stand in for.
        """
        held = cv2.resize(held, size_of(paint))
        for painted in self.cast:
            share = cv2.mean(held, face_mask(painted.face, held.shape))[0]
            self._invented[painted] = share > self._options.invented_face
            drawn, skin = drawn_features(paint, painted.face), self._skins.get(painted)
            if skin is None or skin.drawn != drawn:
                self._skins[painted] = Skin(painted, _extent(painted), drawn, self._options)

    @property
    def has_invented_face(self) -> bool:
        return any(self._invented.values())

    def _recast(self, picture: np.ndarray, people: list[Person], afresh: bool) -> None:
        """Newcomers get a role at once. The others change theirs only for a plainly better cast."""
        options, known = self._options, self._puppeteers
        new = np.array([afresh or person.number not in known for person in people])
        if not (new.any() or (len(self.cast) > 1 and self._count % options.recast_every == 0)):
            return
        costs = np.zeros((len(people), len(self.cast)))
        for row, person, is_new in zip(costs, people, new, strict=True):
            if len(self.cast) > 1 and (is_new or not person.face.missed):
                seen = appearance(picture, person.face)
                row += [unlikeness(seen, painted.appearance) for painted in self.cast]
            if not is_new:
                row -= [
                    options.recast_gain * (p is known[person.number].painted) for p in self.cast
                ]
        staying = [index for index, person in enumerate(people) if new[index] or not person.gone]
        roles = cast_roles(costs[staying], options.taken_penalty) if staying else []
        for index, role in zip(staying, roles, strict=True):
            if new[index] or known[people[index].number].painted is not self.cast[role]:
                known[people[index].number] = Puppeteer(self.cast[role], options)

    def _by_depth(self, people: list[Person]) -> list[Person]:
        order = [number for number in self._puppeteers if any(p.number == number for p in people)]
        people = sorted(people, key=lambda p: p.face.width * NEARER ** order.index(p.number))
        self._puppeteers = {person.number: self._puppeteers[person.number] for person in people}
        return people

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
        self._count += 1
        self._recast(picture, people, afresh)
        figures = []
        for person in self._by_depth(people):
            puppeteer = self._puppeteers[person.number]
            skin, invented = self._skins[puppeteer.painted], self._invented[puppeteer.painted]
            figures.append(puppeteer.pose(person, skin, room, picture, likeness, invented))
        worn = {figure.painted for figure in figures if figure.opacity == 1}
        unfound = (
            self._unfound(painted, room) for painted in self.cast[::-1] if painted not in worn
        )
        return [*filter(None, unfound), *figures]
