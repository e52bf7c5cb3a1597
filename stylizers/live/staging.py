"""Showing a line drawing's network a visitor as if they were its sitter, in its room.

It has seen one skin and one wall. It would hatch a darker face as hair, and another room's shelves.
"""

from collections.abc import Mapping
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.levels import ramp
from ...synthesis.masks import grown
from ...synthesis.motion.flow import at_points
from ...synthesis.strokes.blending import over
from ...tracking.casts import Casts
from ...tracking.people.options import Wanted
from ...tracking.people.person import Face
from ...tracking.rig.cast import Cast, silhouette_of
from ...tracking.scene import Scene
from ..unet.line_drawings import drawn_share

SKIN = [10, 151, 108, 337, 50, 280, 101, 330, 205, 425, 5, 195]
"""Points of the face mesh on the forehead, the cheeks and the nose."""
OTHER_SKIN = 0.25, 0.18
"""The log of a gain from which skin is matched to the sitter's, and down to which that goes on."""
MOST_GAIN = 4.0
GAIN_EASING = 0.2
SAME_LEVELS = 22
SAME_ROOM = 0.75, 0.85
"""The room is another once less than the first share of it is within so many levels of the photo's,
and until the second is."""
ROOM_EVERY = 4
"""Frames between looks at that, once it is another."""
BARE_ROOM = 4.0
"""Levels by which paint varies on average, in a room that the artist left out."""
EDGE = 0.35, 0.65
"""Of the person mask."""
CONTOUR = np.interp(range(256), (0, 128, 255), (0, 110, 0)).astype(np.uint8)
"""The shadow along that edge. A shoulder as pale as the sitter's wall would get no outline."""


class _Stage(NamedTuple):
    """What a keyframe says."""

    key: Keyframe
    cast: Cast
    photo: np.ndarray
    room: np.ndarray
    """A mask. It and the photo have a pixel for each cell."""
    wall: np.ndarray | None
    """The room's usual colour, if the artist left the room out."""
    skin: np.ndarray


def _skin_of(face: Face, small: np.ndarray) -> np.ndarray:
    return np.median(at_points(small, face.mesh[None, SKIN, :2])[0], axis=0) + 4


def _stage(key: Keyframe, cast: Cast, grid: Size) -> _Stage:
    room = ~grown(cv2.resize(silhouette_of(cast), grid), 4) == 255
    photo = shrink(key.frame, grid)
    paint = shrink(key.painting, grid)
    marks = cv2.absdiff(paint, cv2.blur(paint, (9, 9)))[room]
    wall = np.median(photo[room], axis=0) if len(marks) and marks.mean() < BARE_ROOM else None
    return _Stage(key, cast, photo, room, wall, _skin_of(cast[0].face, cast[0].photo))


class Stager:
    def __init__(self, casts: Casts) -> None:
        self._casts = casts
        self._stage: _Stage | None = None
        self._judged: tuple[Keyframe, bool] | None = None
        self._gain = np.ones(3)
        self._other_skin = False
        self._other_room = False
        self._count = 0

    def wanted(self, keyframes: Mapping[int, Keyframe], grid: Size, live: bool) -> Wanted:
        """Among several keyframes, a visitor or a room may have its own."""
        key = next(iter(keyframes.values())) if len(keyframes) == 1 else None
        if key and not (self._judged and self._judged[0] is key):
            self._judged = key, key.finished and drawn_share(key) == 1
        cast = key and self._judged and self._judged[1] and self._casts.of(key, grid, not live)
        if not (key and cast):
            self._stage = None
            return Wanted.NOTHING
        stage = self._stage
        if not (stage and stage.key is key and stage.cast is cast):
            self._stage = _stage(key, cast, grid)
        return Wanted.FACES | (
            Wanted.MASK if self._other_skin or self._other_room else Wanted.NOTHING
        )

    def _look(self, scene: Scene, stage: _Stage, at_once: bool) -> None:
        crowd = scene.crowd
        assert crowd
        if faces := [person.face for person in crowd.people if not person.face.missed]:
            gain = (stage.skin / _skin_of(faces[0], scene.small)).clip(1 / MOST_GAIN, MOST_GAIN)
            self._gain = self._gain + (1 if at_once else GAIN_EASING) * (gain - self._gain)
            self._other_skin = bool(np.abs(np.log(self._gain)).max() > OTHER_SKIN[self._other_skin])
        self._count += 1
        if self._other_room and self._count % ROOM_EVERY and not at_once:
            return
        room = stage.room & (crowd.mask < 0.5)
        if stage.wall is not None and room.any():
            ours, theirs = (each[room][::7] + np.float32(4) for each in (scene.coarse, stage.photo))
            gaps = np.abs(ours * np.median(theirs / ours, axis=0) - theirs).max(axis=1)
            self._other_room = bool((gaps < SAME_LEVELS).mean() < SAME_ROOM[self._other_room])

    def staged(self, image: np.ndarray, scene: Scene, at_once: bool) -> np.ndarray | None:
        """The frame at any size. None if it will do as it is."""
        stage = self._stage
        if not (stage and scene.crowd and size_of(stage.photo) == scene.grid):
            return None
        self._look(scene, stage, at_once)
        if not ((self._other_skin or self._other_room) and scene.crowd.mask.any()):
            return None
        mask = cv2.resize(scene.crowd.mask, size_of(image), interpolation=cv2.INTER_CUBIC)
        staged = image.copy()
        if self._other_room and stage.wall is not None:
            cv2.rectangle(staged, (0, 0), size_of(image), stage.wall.tolist(), cv2.FILLED)
        people = cv2.transform(image, np.diag(self._gain))
        alpha = cv2.convertScaleAbs(ramp(mask, *EDGE), alpha=255)
        over(staged, people, alpha)
        if self._other_room:
            over(staged, np.zeros_like(staged), cv2.LUT(alpha, CONTOUR))
        return staged
