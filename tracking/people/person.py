"""What is known of people in one frame. Nothing here changes once it is made."""

from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import numpy as np

from ...media.pictures.images import Size
from .landmarks import centre_of, width_of

NOSE, SHOULDERS, ELBOWS, WRISTS = 0, [11, 12], [13, 14], [15, 16]
LITTLE_KNUCKLES, INDEX_KNUCKLES = [17, 18], [19, 20]
HIPS, KNEES, ANKLES = [23, 24], [25, 26], [27, 28]
"""Among a body's joints: the person's own left, then their right."""


class Loss(Enum):
    """Why a face is not seen."""

    HIDDEN = "the mesh sees no face there"
    CHANGED = "something else is in its place"
    COLLAPSED = "its mesh has an impossible size"
    DOUBLE = "another track follows the same face"
    BEHIND = "it has gone behind someone nearer"


@dataclass(frozen=True, eq=False)
class Face:
    mesh: np.ndarray
    """(N, 3) in the frame's pixels."""
    points: np.ndarray
    """Its 68 landmarks."""
    presence: float = 1.0
    """It rises to 1 as the face comes, and falls to 0 once it has gone."""
    gaze: np.ndarray | None = None
    """See Eye.gaze."""
    missed: Loss | None = None
    shut: tuple[float, ...] = 0.0, 0.0
    """From 0 to 1, for the eye on the picture's left and for the other."""

    @cached_property
    def width(self) -> float:
        return width_of(self.points)

    @cached_property
    def centre(self) -> np.ndarray:
        return centre_of(self.points)


@dataclass(frozen=True, eq=False)
class Body:
    joints: np.ndarray
    """(33, 3) in the frame's pixels."""
    visibility: np.ndarray
    """(33,) from 0 to 1."""
    vouched: tuple[bool, ...] = True, True
    """For each arm: whether more than the pose model speaks for it. That invents arms."""


@dataclass(frozen=True, eq=False)
class Person:
    number: int
    """It stays theirs for as long as they are followed."""
    face: Face
    body: Body | None = None
    hands: tuple[np.ndarray | None, np.ndarray | None] = None, None
    """(21, 2) each: their left and their right."""
    mask: np.ndarray | None = None
    """From 0 to 1, at the size of the flow that they are followed with."""
    gone: bool = False
    """They are no longer followed, and only fade."""


def _zoomed(points: np.ndarray, zoom: np.ndarray) -> np.ndarray:
    zoom = np.append(zoom, zoom[0])[: points.shape[1]]
    return (points + 0.5) * zoom - 0.5


def scaled(person: Person, size: Size, to: Size) -> Person:
    """The same person in a picture of another size."""
    zoom, face, body = np.divide(to, size), person.face, person.body
    left, right = (None if hand is None else _zoomed(hand, zoom) for hand in person.hands)
    face = replace(face, mesh=_zoomed(face.mesh, zoom), points=_zoomed(face.points, zoom))
    body = body and replace(body, joints=_zoomed(body.joints, zoom))
    return replace(person, face=face, body=body, hands=(left, right))
