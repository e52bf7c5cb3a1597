"""Where a keyframe's wall lies in the frame, and who stands before it."""

from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.levels import box, ramp
from ...synthesis.masks import disc
from ...synthesis.motion import fields
from ...synthesis.motion.comparing import difference, gaps_through, ratios_between
from ...synthesis.motion.flow import Flow, warp
from ..scene import Scene

CORRECTING_BEAT = 4
"""Frames between matches against the photo, while the camera is not where it was."""
RESTING_BEAT, ALL_ASTIR = 10, 0.8
"""The same while it is, unless this share of the frame moves."""
SAME_ROOM = 0.5
"""With this share of the wall as it was photographed, whatever differs stands before it."""
PLAINLY_MOVED = 0.2
"""So much more of it must be found elsewhere, for a camera that stood still to have moved."""
MASK_ERROR = 6
"""Cells by which the mask of people may be out."""
SOMEONE, UNLIKE_WALL = (0.35, 0.65), (10.0, 22.0)
"""Over these shares of that mask, or these levels from the photo, the wall is hidden."""


class Wall(NamedTuple):
    pose: np.ndarray
    """(2, 3) in small pixels, from the keyframe to the frame."""
    hidden: np.ndarray | None
    """At the small size, from 0 to 1."""


class WallTrack:
    """A camera's motion is a turn, a zoom and a shift. In another room it is none."""

    def __init__(self, key: Scene) -> None:
        self._key, self._options = key, key.options.sheet
        self._textured = ramp(key.relief.energy, *self._options.textured)
        self._flow = Flow(5, halvings=0, steps=8)
        self._camera = fields.STILL
        """In cells, from the frame to the keyframe."""
        self._gain = np.ones(3, np.float32)
        self._count, self._same_room = 0, True

    def _share_seen(self, scene: Scene, camera: np.ndarray, clear: np.ndarray) -> float:
        """Of the wall's texture. A plain wall is seen from anywhere."""
        field, options = fields.field_of(camera, scene.shape), self._options
        gaps = box(gaps_through(scene.coarse, self._key.coarse, field, self._gain), 3)
        weight = (warp(self._textured, field) + np.float32(0.01)) * clear
        return float((weight * ramp(gaps, *options.fitting)).sum() / (weight.sum() + 1e-6))

    def _moved(self, scene: Scene, clear: np.ndarray) -> np.ndarray:
        options = self._options
        weight = clear * scene.followed * ramp(scene.relief.energy, *options.textured)
        field = fields.moved(fields.field_of(self._camera, scene.shape), self._camera, scene.flow)
        if self._count % CORRECTING_BEAT == 0:
            field = fields.chained(self._flow(scene.grey, warp(self._key.grey, field)), field)
        return fields.pose_of(field, weight, options.camera_outlier)

    def _hidden(self, scene: Scene, people: np.ndarray, same_room: bool) -> np.ndarray:
        size = size_of(scene.small)
        if not same_room:
            return ramp(cv2.resize(people, size), *SOMEONE)
        photo, field = self._key.rgba, fields.field_of(self._camera, scene.shape)
        photo = photo if self._camera is fields.STILL else warp(photo, fields.resized(field, size))
        photo = cv2.transform(photo, np.diag([*self._gain, 1]))
        unlike = ramp(box(difference(scene.rgba, photo), 3), *UNLIKE_WALL)
        near, sure = (
            ramp(cv2.resize(morph(people, disc(reach)), size), *SOMEONE)
            for morph, reach in ((cv2.dilate, MASK_ERROR), (cv2.erode, MASK_ERROR / 3))
        )
        return np.maximum(near * cv2.morphologyEx(unlike, cv2.MORPH_CLOSE, disc(2)), sure)

    def follow(self, scene: Scene, people: np.ndarray | None, near: np.ndarray) -> Wall:
        """`people` is their mask. Only within the cells `near` does it matter what they hide."""
        self._count += 1
        resting = (
            self._camera is fields.STILL
            and np.count_nonzero(scene.speed) < scene.speed.size * ALL_ASTIR
        )
        if not resting or scene.cut or self._count % RESTING_BEAT == 1:
            self._look(scene, people)
        pose = np.asarray(cv2.invertAffineTransform(self._camera))
        pose[:, 2] = 2 * pose[:, 2] + 0.5 - pose[:, :2].sum(axis=1) / 2
        clear = people is None or cv2.minMaxLoc(people, near)[1] < 0.3
        if people is None or (self._camera is fields.STILL and clear):
            return Wall(pose, None)
        return Wall(pose, self._hidden(scene, people, self._same_room))

    def _look(self, scene: Scene, people: np.ndarray | None) -> None:
        clear = np.ones(scene.shape, np.float32) if people is None else ramp(people, 0.3, 0.1)
        field = fields.field_of(self._camera, scene.shape)
        if (ratios := ratios_between(scene.coarse, self._key.coarse, field, clear)).size:
            self._gain = fields.median(ratios).clip(*self._options.gains)
        camera, seen = fields.STILL, self._share_seen(scene, fields.STILL, clear)
        if seen < 1 - self._options.least_resting:
            moved, margin = self._moved(scene, clear), PLAINLY_MOVED * (self._camera is camera)
            if (better := self._share_seen(scene, moved, clear)) > max(
                seen + margin, SAME_ROOM / 2
            ):
                camera, seen = moved, better
        self._camera, self._same_room = camera, seen > SAME_ROOM
