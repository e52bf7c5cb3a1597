"""The skin and the room that a line drawing's network has learnt from."""

from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, shrink
from ..synthesis.masks import grown
from ..synthesis.motion.flow import at_points
from ..tracking.people.person import Face
from ..tracking.rig.cast import Cast, silhouette_of

SKIN = [10, 151, 108, 337, 50, 280, 101, 330, 205, 425, 5, 195]
"""Points of the face mesh on the forehead, the cheeks and the nose."""
BARE_ROOM = 4.0
"""Levels by which paint varies on average, in a room that the artist left out."""


class Setting(NamedTuple):
    photo: np.ndarray
    room: np.ndarray
    """A mask. It and the photo have a pixel for each cell."""
    wall: np.ndarray | None
    """The room's usual colour, if the artist left the room out."""
    skin: np.ndarray


def skin_of(face: Face, small: np.ndarray) -> np.ndarray:
    return np.median(at_points(small, face.mesh[None, SKIN, :2])[0], axis=0) + 4


def setting_of(key: Keyframe, cast: Cast, grid: Size) -> Setting:
    room = ~grown(cv2.resize(silhouette_of(cast), grid), 4) == 255
    photo = shrink(key.frame, grid)
    paint = shrink(key.painting, grid)
    marks = cv2.absdiff(paint, cv2.blur(paint, (9, 9)))[room]
    wall = np.median(photo[room], axis=0) if len(marks) and marks.mean() < BARE_ROOM else None
    return Setting(photo, room, wall, skin_of(cast[0].face, cast[0].photo))
