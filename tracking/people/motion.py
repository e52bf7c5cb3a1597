"""A frame's coarse flow, for carrying points and masks between runs of the slow models."""

from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...synthesis.motion.fields import chained
from ...synthesis.motion.flow import remap, warp


class Motion(NamedTuple):
    flow: np.ndarray
    """(h, w, 2): where each cell lay a frame ago."""
    followed: np.ndarray
    """(h, w) from 0 to 1: how well that explains each cell."""
    cell: float
    """A cell's side in the frame's pixels."""

    @property
    def size(self) -> Size:
        return size_of(self.flow)

    def after(self, earlier: "Motion | None") -> "Motion":
        """Both together."""
        if earlier is None:
            return self
        followed = np.minimum(self.followed, warp(earlier.followed, self.flow))
        return Motion(chained(self.flow, earlier.flow), followed, self.cell)

    def to_cells(self, points: np.ndarray) -> np.ndarray:
        return (points + 0.5) / self.cell - 0.5

    def shifts_of(self, points: np.ndarray) -> np.ndarray:
        """How far each of the last frame's (N, 2) points has moved."""
        places = self.to_cells(points).astype(np.float32)[None]
        return -self.cell * remap(self.flow, places - remap(self.flow, places))[0]

    def capsule(
        self, mask: np.ndarray, start: np.ndarray, end: np.ndarray, radius: float, value: int
    ) -> None:
        """Draw a limb on a mask of the cells."""
        ends = self.to_cells(np.array([start, end])).clip(-9999, 9999).round().astype(int).tolist()
        cv2.line(mask, ends[0], ends[1], (value,), int(np.clip(2 * radius / self.cell, 1, 9999)))
