"""Showing a line drawing's network a visitor as if they were its sitter, in its room.

It has seen one skin and one wall. It would hatch a darker face as hair, and another room's shelves.
"""

import cv2
import numpy as np

from ...analysis.setting import Setting, skin_of
from ...media.paintings.alpha import blend, faded
from ...media.pictures.images import size_of
from ...media.pictures.rects import rect_where
from ...synthesis.levels import ramp
from ...tracking.people.options import Wanted
from ...tracking.scene import Scene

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
EDGE = 0.35, 0.65
"""Of the person mask."""
CONTOUR = np.interp(range(256), (0, 128, 255), (0, 110, 0)).astype(np.uint8)
"""The shadow along that edge. A shoulder as pale as the sitter's wall would get no outline."""


class Stager:
    def __init__(self) -> None:
        self._gain = np.ones(3)
        self._other_skin = False
        self._other_room = False
        self._count = 0

    @property
    def wanted(self) -> Wanted:
        other = self._other_skin or self._other_room
        return Wanted.FACES | Wanted.MASK if other else Wanted.FACES

    def _look(self, scene: Scene, setting: Setting, at_once: bool) -> None:
        crowd = scene.crowd
        assert crowd
        if faces := [person.face for person in crowd.people if not person.face.missed]:
            gain = (setting.skin / skin_of(faces[0], scene.small)).clip(1 / MOST_GAIN, MOST_GAIN)
            self._gain = self._gain + (1 if at_once else GAIN_EASING) * (gain - self._gain)
            self._other_skin = bool(np.abs(np.log(self._gain)).max() > OTHER_SKIN[self._other_skin])
        self._count += 1
        if self._other_room and self._count % ROOM_EVERY and not at_once:
            return
        room = setting.room & (crowd.mask < 0.5)
        if setting.wall is not None and room.any():
            ours, theirs = (
                each[room][::7] + np.float32(4) for each in (scene.coarse, setting.photo)
            )
            gaps = np.abs(ours * np.median(theirs / ours, axis=0) - theirs).max(axis=1)
            self._other_room = bool((gaps < SAME_LEVELS).mean() < SAME_ROOM[self._other_room])

    def staged(
        self, image: np.ndarray, scene: Scene, setting: Setting | None, at_once: bool
    ) -> np.ndarray | None:
        """The frame at any size. None if it will do as it is."""
        if not (setting and scene.crowd):
            return None
        self._look(scene, setting, at_once)
        if not ((self._other_skin or self._other_room) and scene.crowd.mask.any()):
            return None
        mask = cv2.resize(scene.crowd.mask, size_of(image), interpolation=cv2.INTER_CUBIC)
        alpha = cv2.convertScaleAbs(ramp(mask, *EDGE), alpha=255)
        wall = setting.wall if self._other_room else None
        staged = image.copy()
        if wall is not None:
            cv2.rectangle(staged, (0, 0), size_of(image), wall.tolist(), cv2.FILLED)
        if rect := rect_where(alpha, size_of(image)):
            people = cv2.transform(image[rect], np.diag(self._gain))
            people = blend(people, staged[rect], alpha[rect])
            lit = cv2.bitwise_not(cv2.LUT(alpha[rect], CONTOUR))
            staged[rect] = people if wall is None else faded(people, lit)
        return staged
