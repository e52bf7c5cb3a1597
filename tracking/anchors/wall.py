"""Where a keyframe's wall lies in the frame."""

import cv2
import numpy as np

from ...synthesis.levels import box, ramp
from ...synthesis.masks import disc
from ...synthesis.motion import fields
from ...synthesis.motion.comparing import gaps_through, ratios_between
from ...synthesis.motion.flow import Flow, warp
from ..scene import Scene

CORRECTING_BEAT = 4
"""Frames between matches against the photo, while the camera is not where it was."""
RESTING_BEAT, ALL_ASTIR = 10, 0.8
"""The same while it is, unless this share of the frame moves."""
SAME_ROOM = 0.25
"""At least this share of the wall must be found, for the camera to be taken as moved."""
UNCHANGED = 20
"""Levels, which is more than a camera's noise in a cell."""
PLAINLY_MOVED = 0.2
"""So much more of it must be found elsewhere, for a camera that stood still to have moved."""


class WallTrack:
    """A camera's motion is a turn, a zoom and a shift. In another room it is none."""

    def __init__(self, key: Scene) -> None:
        self._key, self._options = key, key.options.sheet
        self._textured = ramp(key.relief.energy, *self._options.textured)
        self._flow = Flow(5, halvings=0, steps=8)
        self._camera = fields.STILL
        """In cells, from the frame to the keyframe."""
        self._gain = np.ones(3, np.float32)
        self._count = 0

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

    def follow(self, scene: Scene) -> np.ndarray:
        """(2, 3) in small pixels, from the keyframe to the frame."""
        self._count += 1
        resting = (
            self._camera is fields.STILL
            and np.count_nonzero(scene.speed) < scene.speed.size * ALL_ASTIR
        )
        if not resting or scene.cut or self._count % RESTING_BEAT == 1:
            self._look(scene)
        pose = np.asarray(cv2.invertAffineTransform(self._camera))
        pose[:, 2] = 2 * pose[:, 2] + 0.5 - pose[:, :2].sum(axis=1) / 2
        return pose

    def is_as_photographed(self, scene: Scene, corners: np.ndarray) -> bool:
        """Within a box of small pixels. What was painted there then shows just as it was."""
        (left, top), (right, bottom) = (corners / 2).clip(0).astype(int)
        cells = np.s_[top : bottom + 1, left : right + 1]
        gaps = np.abs(scene.coarse[cells] * self._gain - self._key.coarse[cells])
        return self._camera is fields.STILL and bool(gaps.max(initial=0) < UNCHANGED)

    def _look(self, scene: Scene) -> None:
        clear = np.ones(scene.shape, np.float32)
        if scene.matte is not None:
            clear = ramp(cv2.dilate(cv2.resize(scene.matte, scene.grid), disc(2)), 75, 25)
        field = fields.field_of(self._camera, scene.shape)
        if (ratios := ratios_between(scene.coarse, self._key.coarse, field, clear)).size:
            self._gain = fields.median(ratios).clip(*self._options.gains)
        camera, seen = fields.STILL, self._share_seen(scene, fields.STILL, clear)
        if seen < 1 - self._options.least_resting:
            moved, margin = self._moved(scene, clear), PLAINLY_MOVED * (self._camera is camera)
            if self._share_seen(scene, moved, clear) > max(seen + margin, SAME_ROOM):
                camera = moved
        self._camera = camera
