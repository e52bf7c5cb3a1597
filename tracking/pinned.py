"""A sheet whose people wear things: a hat, a moustache. Only those need the rig."""

from dataclasses import replace

import numpy as np

from .poses import KeyPose, Parting
from .rig.cast import face_mask
from .rig.troupe import Troupe
from .scene import Scene
from .sheet import Sheet


class Pinned:
    def __init__(self, sheet: Sheet, troupe: Troupe, parting: Parting) -> None:
        self.sheet, self._troupe = sheet, troupe
        self._parting, self._afresh = parting, True

    def pose(self, scene: Scene, strictness: float, likeness: float) -> KeyPose:
        pose, people = self.sheet.pose(scene, strictness), scene.crowd.people if scene.crowd else []
        figures = self._troupe.pose(scene.small, people, self.sheet.room, self._afresh, likeness)
        self._afresh, shape, seen = False, scene.small.shape, []
        for figure in figures:
            face = (figure.person or figure.painted).face
            seen.append((figure, face_mask(face, shape)[::2, ::2] / np.float32(255)))
        return replace(pose, parting=self._parting, figures=seen)

    def painted(self, mask: np.ndarray) -> np.ndarray:
        return self.sheet.painted(mask)
