"""A face's brushwork, laid once and then bent with the face by fractions of a pixel."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...synthesis.motion.fields import beyond, similarity
from ...synthesis.motion.flow import pixel_grid, remap
from ...synthesis.motion.warps import uv_between
from ...synthesis.styleblit import every_pixel
from ...tracking.people.landmarks import EYES, moved, width_of
from .exemplar import Exemplar

STEP = 2
"""Pixels across a guide cell."""
SLACK, MOST_BEND = 0.0075, 0.02
"""In face widths. Up to the first the paint moves as one piece. Past the second it is laid anew."""
MOST_TURN = 0.09
"""So it is past this many radians, or this share of growth."""


@dataclass(frozen=True, eq=False)
class Brushwork:
    exemplar: Exemplar
    anchors: np.ndarray
    """Where on the canvas the face was when its strokes were laid."""
    uv: np.ndarray
    field: np.ndarray
    """For each cell: where in the exemplar it lies, and the shift of the chunk that paints it."""

    @cached_property
    def paint(self) -> np.ndarray:
        """RGBA, at the canvas's size."""
        everywhere = np.full(self.field.shape[:2], 255, np.uint8)
        detail = every_pixel.vote(self.field, self.exemplar.detail, everywhere, STEP)
        base = cv2.resize(remap(self.exemplar.base, self.uv), size_of(detail))
        return cv2.cvtColor(cv2.addWeighted(base, 1, detail, 1, -128), cv2.COLOR_RGB2RGBA)

    def overstretched(self, anchors: np.ndarray, width: float) -> bool:
        pose = similarity(anchors, self.anchors, np.ones(len(anchors)))
        bend = np.percentile(np.linalg.norm(moved(anchors, pose) - self.anchors, axis=1), 90)
        turned = np.abs(pose[:, :2] - np.eye(2)).max() > MOST_TURN
        return bool(turned or bend > MOST_BEND * width)

    def bent(
        self, anchors: np.ndarray, points: np.ndarray, gaze: np.ndarray | None, grid: Size
    ) -> tuple[np.ndarray, np.ndarray]:
        """On a grid, for a face that is now at `anchors`: shifts into `paint`, and its features."""
        zoom = np.divide(grid, size_of(self.paint))
        bends = anchors - self.anchors
        bends -= np.median(bends, axis=0)
        anchors = anchors - bends + beyond(bends, SLACK * width_of(points))
        here, there, points = (
            (each + 0.5) * zoom - 0.5 for each in (anchors, self.anchors, points)
        )
        back = uv_between(here, there, grid, 2)
        if gaze is not None and self.exemplar.gaze is not None:
            _turn_eyes(back, points, (gaze - self.exemplar.gaze).clip((-0.25, -0.08), (0.25, 0.08)))
        shifts = cv2.transform(back - pixel_grid(grid[1], grid[0]), np.diag(1 / zoom))
        return shifts, remap(cv2.resize(self._features, grid), back)

    @cached_property
    def _features(self) -> np.ndarray:
        return remap(self.exemplar.features, self.uv)


def _turn_eyes(back: np.ndarray, points: np.ndarray, gaze: np.ndarray) -> None:
    """Slide the paint between the lids. The eye's corners stay."""
    for part in EYES:
        eye = points[part]
        across, middle = eye[3] - eye[0], eye.mean(axis=0)
        length, down = float(np.linalg.norm(across)) + 1, np.array([-across[1], across[0]])
        low, high = (
            (middle + sign * 0.6 * length).clip(0, size_of(back)).astype(int) for sign in (-1, 1)
        )
        offsets = np.dstack(np.meshgrid(*map(np.arange, low, high))) - middle
        opening = np.linalg.norm(eye[1:3].mean(axis=0) - eye[4:6].mean(axis=0)) / length
        along, up = (np.abs(offsets @ axis) / length**2 for axis in (across, down))
        share = ((0.55 - along) / 0.3).clip(0, 1) * ((opening / 2 + 0.06 - up) / 0.08).clip(0, 1)
        back[low[1] : high[1], low[0] : high[0]] -= share[..., None] * (gaze @ [across, down])
