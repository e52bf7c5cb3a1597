"""The head, body and hands of whoever wears a painted person's things. All is in small pixels."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...media.pictures.images import Size, size_of
from ...synthesis.motion.fields import STILL
from ..people.hands import MIDDLE_KNUCKLE, PALM, WRIST
from ..people.person import HIPS, INDEX_KNUCKLES, LITTLE_KNUCKLES, SHOULDERS, WRISTS, Body, Person
from ..rig.cast import Cast, PaintedPerson
from ..rig.options import RigOptions
from ..rig.roles import Roles
from ..rig.skeleton import in_view, torso_pose
from ..rig.skin import HeadPose, head_pose

FADE = 0.2
"""The share by which a hand comes or goes in a frame, and shoulders come to be believed."""
TURNING = 0.35
"""The share of a slight turn that a hand's thing takes in a frame. It takes all of a sharp one."""
HELD_FRAMES = 30
"""While others are in view, the things of someone who is lost wait so long. Else they stay."""
PASSER_BY = 0.66, 0.74
"""Someone whose face is under the first's share of its wearer's gets no copy of a thing, until it
is over the second's. A child's is four fifths of an adult's."""


class Hand(NamedTuple):
    palm: complex
    direction: complex
    """Of length 1, from the wrist to the knuckles."""
    presence: float = 1.0


@dataclass(frozen=True, eq=False)
class Wearer:
    painted: PaintedPerson
    number: int | None
    """The person's. None until someone has been seen."""
    mesh: np.ndarray
    head: HeadPose
    torso: np.ndarray
    """(2, 3) from the keyframe to the frame."""
    hands: tuple[Hand | None, ...] = None, None
    """Their left and their right. None until it has been seen."""
    presence: float = 1.0


def hand_of(side: int, body: Body | None, fingers: np.ndarray | None, size: Size) -> Hand | None:
    if fingers is not None:
        palm, along = fingers[PALM].mean(axis=0), fingers[MIDDLE_KNUCKLE] - fingers[WRIST]
    elif body and body.vouched[side] and in_view(body, size, RigOptions())[WRISTS[side]] > 0.5:
        palm = body.joints[[INDEX_KNUCKLES[side], LITTLE_KNUCKLES[side]], :2].mean(axis=0)
        along = palm - body.joints[WRISTS[side], :2]
    else:
        return None
    return Hand(complex(*palm), complex(*along) / (abs(complex(*along)) + 1e-6))


def _eased(last: Hand | None, seen: Hand | None) -> Hand | None:
    if not seen:
        return last and last._replace(presence=max(0.0, last.presence - FADE))
    if not (last and last.presence):
        return seen._replace(presence=FADE if last else 1.0)
    turn = seen.direction - last.direction
    direction = last.direction + turn * min(1.0, TURNING + abs(turn))
    return Hand(seen.palm, direction / (abs(direction) + 1e-6), min(1.0, last.presence + FADE))


class _WearerTrack:
    def __init__(self, painted: PaintedPerson, options: RigOptions) -> None:
        self._painted, self._options = painted, options
        self._hold: np.ndarray | None = None
        self._hands: tuple[Hand | None, ...] = None, None

    def follow(self, person: Person, size: Size) -> Wearer:
        painted, options, body = self._painted, self._options, person.body
        head, hold = head_pose(painted.face.mesh, person.face.mesh), np.zeros(2)
        if body and painted.body:
            sure = np.minimum(in_view(body, size, options), in_view(painted.body, size, options))
            hold = np.array([sure[SHOULDERS].min(), sure[HIPS].min()])
        last = hold if self._hold is None else self._hold
        self._hold = hold = last + (hold - last).clip(-FADE, FADE)
        self._hands = tuple(
            _eased(self._hands[side], hand_of(side, body, person.hands[side], size))
            for side in (0, 1)
        )
        torso = torso_pose(painted, body, head, hold, options)
        presence = person.face.presence if person.gone else 1.0
        return Wearer(painted, person.number, person.face.mesh, head, torso, self._hands, presence)


class Wearers:
    def __init__(self, cast: Cast, options: RigOptions) -> None:
        self._roles = Roles(cast, options, lambda painted: _WearerTrack(painted, options))
        self._last = {
            p: (Wearer(p, None, p.face.mesh, head_pose(p.face.mesh, p.face.mesh), STILL), 0)
            for p in cast
        }
        """Each role as it was last worn, and how many frames ago."""
        self._passers_by: set[int | None] = set()

    def _without_passers_by(self, wearers: list[Wearer]) -> list[Wearer]:
        known, self._passers_by = self._passers_by, set()
        for each in wearers:
            nearest = max(other.head.scale for other in wearers if other.painted is each.painted)
            if each.head.scale < PASSER_BY[each.number in known] * nearest:
                self._passers_by.add(each.number)
        return [each for each in wearers if each.number not in self._passers_by]

    def follow(self, small: np.ndarray, people: list[Person]) -> list[Wearer]:
        """From back to front. The things of someone who is lost hold their last pose."""
        wearers, leaving = [], []
        for person, track in self._roles.give(small, people, afresh=False):
            wearer = track.follow(person, size_of(small))
            (leaving if person.gone else wearers).append(wearer)
            if not (person.gone or person.face.missed):
                self._last[wearer.painted] = wearer, 0
        worn, held = {wearer.painted for wearer in wearers}, []
        for painted, (last, age) in list(self._last.items()):
            if painted not in worn:
                self._last[painted] = last, age + 1
                presence = min(1.0, FADE * (HELD_FRAMES - age)) if wearers else 1.0
                held += [replace(last, presence=presence)] * (presence > 0)
        leaving = [each for each in leaving if each.painted in worn]
        return [*held, *self._without_passers_by([*leaving, *wearers])]
