"""A piece of a painted person, laid on a box of the frame's small picture."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import Size
from ...synthesis.meshes.raster import interpolate, rasterize
from ...synthesis.motion.fields import STILL
from ...synthesis.motion.flow import pixel_grid

NEARNESS = 1e-5
"""The rasteriser wants one over the depth. With so little perspective, the mesh stays flat."""


@dataclass(frozen=True, eq=False)
class Piece:
    label: int
    """A bone's number, or TRUNK."""
    corner: np.ndarray
    """The box's left and top."""
    field: np.ndarray
    """(h, w, 2): from each of its pixels into the keyframe."""
    covered: np.ndarray | None = None
    """(h, w) float32: 0 where the field means nothing."""
    freedom: float = 0.0
    """From 0 to 1: how far a limb has left its place on the torso."""

    @property
    def part(self) -> tuple[slice, slice]:
        (left, top), (height, width) = self.corner.tolist(), self.field.shape[:2]
        return np.s_[top : top + height, left : left + width]

    def sample(self, picture: np.ndarray, margin: int = 0) -> np.ndarray:
        """A small picture of the keyframe, with that margin all round, as it lies in the box."""
        grid = cv2.add(
            pixel_grid(*self.field.shape[:2]), np.array([*(self.corner + margin), 0, 0], float)
        )
        return cv2.remap(
            picture, cv2.add(self.field, grid), None, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE
        )  # pyright: ignore


def box_around(points: np.ndarray, rim: float, size: Size) -> tuple[np.ndarray, Size] | None:
    """Its corner and its size, within a picture. None if it has next to nothing of that."""
    low = np.floor(points.min(axis=0) - rim).clip(0, size).astype(int)
    width, height = (np.ceil(points.max(axis=0) + rim).clip(0, size).astype(int) - low).tolist()
    return (low, (width, height)) if min(width, height) > 1 else None


def mesh_piece(
    label: int, vertices: np.ndarray, places: np.ndarray, triangles: np.ndarray, size: Size
) -> Piece | None:
    """Where triangles overlap, the nearest shows."""
    if not (box := box_around(vertices[:, :2], 0, size)):
        return None
    corners = np.column_stack([vertices[:, :2] - box[0], 1 - NEARNESS * vertices[:, 2]]).astype(
        np.float32
    )[triangles]
    faces, _ = rasterize(corners, box[1])
    field = interpolate(corners, faces, (places - vertices[:, :2])[triangles])
    covered = cv2.erode((faces >= 0).view(np.uint8), np.ones((3, 3), np.uint8))
    return Piece(label, box[0], field, covered.astype(np.float32))


def flat_piece(
    label: int, pose: np.ndarray, outline: np.ndarray, rim: float, size: Size, freedom: float
) -> Piece | None:
    """`pose` leads from the keyframe to the frame, where the piece lies near the `outline`."""
    if not (box := box_around(outline, rim, size)):
        return None
    back = cv2.invertAffineTransform(pose) - STILL
    back[:, 2] += back[:, :2] @ box[0]
    return Piece(label, box[0], cv2.transform(pixel_grid(*box[1][::-1]), back), freedom=freedom)
