"""A model as a camera sees it."""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import cv2
import numpy as np

from ...media.meshes.reading import Mesh, face_normals
from ...media.pictures.images import Size
from ...synthesis.meshes.raster import anchors, interpolate, rasterize

DISTANCE, FILL = 5.0, 0.97
"""In radii of the model; and how much of the picture's shorter side its sphere fills."""
LIGHT = np.array([0.45, 0.65, 0.61], np.float32)
PAPER = 255
SPILL, HALO = 4, 7
"""Pixels beyond its outline to which a model's strokes reach, and to which they are matched."""


class Pose(NamedTuple):
    yaw: float = 0.0
    """Degrees by which the camera has gone round to the right."""
    pitch: float = 0.0
    """Degrees by which it has gone up."""
    zoom: float = 1.0

    @property
    def rotation(self) -> np.ndarray:
        """Its rows are the camera's right, up and back."""
        yaw, pitch = math.radians(self.yaw), math.radians(self.pitch)
        right = [math.cos(yaw), 0, -math.sin(yaw)]
        back = [math.sin(yaw) * math.cos(pitch), math.sin(pitch), math.cos(yaw) * math.cos(pitch)]
        return np.array([right, np.cross(back, right), back], np.float32)

    def focal(self, size: Size) -> float:
        return self.zoom * FILL * min(size) / 2 * math.sqrt(DISTANCE**2 - 1)

    def matrix(self, size: Size) -> np.ndarray:
        """(3, 4): from a point to its pixel times its depth, and its depth."""
        (x, y), focal = np.subtract(size, 1) / 2, self.focal(size)
        lens = np.array([[focal, 0, -x], [0, -focal, -y], [0, 0, -1]])
        return (lens @ np.column_stack([self.rotation, [0, 0, -DISTANCE]])).astype(np.float32)

    def project(self, corners: np.ndarray, size: Size) -> np.ndarray:
        """(F, 3, 3) points as x, y, and one over the depth."""
        flat = cv2.transform(corners, self.matrix(size)).reshape(corners.shape)
        near = 1 / flat[..., 2]
        flat *= near[..., None]
        flat[..., 2] = near
        return flat


def shade(normals: np.ndarray) -> np.ndarray:
    """Grey clay, from (H, W, 3) normals in the camera's terms."""
    light = normals @ LIGHT
    level = 70 + 45 * normals[..., 2] + 135 * light.clip(0, 1) + 20 * light.clip(-1, 0)
    return cv2.cvtColor(level.clip(0, 250).astype(np.uint8), cv2.COLOR_GRAY2RGB)


class View:
    """The pictures cover only the model's box and a margin, unless `whole`."""

    def __init__(self, mesh: Mesh, pose: Pose, size: Size, whole: bool = False) -> None:
        self.mesh, self.pose, self.size = mesh, pose, size
        self._corners = pose.project(mesh.corners, size)
        low, high = np.zeros(2, int), np.array(size)
        if not whole:
            x, y, margin = self._corners[..., 0], self._corners[..., 1], HALO + 6
            # An even corner keeps two-pixel cells in their places from frame to frame.
            low = (np.array([x.min(), y.min()], int) - margin).clip(0, high - 2) // 2 * 2
            high = (np.array([x.max(), y.max()], int) + margin).clip(low + 2, high)
            self._corners[..., :2] -= low
        self.box = slice(low[1], high[1]), slice(low[0], high[0])
        self.faces, self.near = rasterize(self._corners, tuple(high - low))

    def paint(self, values: np.ndarray) -> np.ndarray:
        """(h, w, n) from a value for each corner."""
        return interpolate(self._corners, self.faces, values)

    @cached_property
    def mask(self) -> np.ndarray:
        return (self.faces >= 0).view(np.uint8) * np.uint8(255)

    @cached_property
    def ids(self) -> np.ndarray:
        """Zero is the background, and materials count from one."""
        return np.append(self.mesh.materials % 255 + 1, 0).astype(np.uint8).take(self.faces)

    @cached_property
    def points(self) -> np.ndarray:
        return self.paint(self.mesh.corners)

    @cached_property
    def anchors(self) -> np.ndarray:
        return anchors(self.faces, HALO)

    def within(self, reach: int) -> np.ndarray:
        """A mask of the model and what lies up to `reach` pixels from it, at most HALO."""
        return (self.anchors[..., 2] <= reach**2).view(np.uint8) * np.uint8(255)

    def corner_normals(self) -> np.ndarray:
        """In the camera's terms. A triangle that is seen from behind has its own turned round."""
        mesh, rotation = self.mesh, self.pose.rotation
        outward = _outward(mesh)
        facing = np.einsum("ij,ij->i", outward, DISTANCE * rotation[2] - mesh.corners[:, 0])
        normals = cv2.transform(mesh.normals, rotation).reshape(mesh.normals.shape)
        return normals * np.sign(facing)[:, None, None]

    def on(self, picture: np.ndarray, ground: np.ndarray, smooth: bool = True) -> np.ndarray:
        """Lay the model's `picture` on `ground`, which is the whole frame."""
        below = ground[self.box]
        if smooth:  # Only inwards, since the picture means nothing beyond the outline.
            edge = cv2.min(self.mask, cv2.GaussianBlur(self.mask, (3, 3), 0.7))
            share = edge * np.float32(1 / 255)
            below[:] = cv2.blendLinear(picture, below, share, 1 - share)
        else:
            np.copyto(below, picture, where=self.mask[..., None] > 0)
        return ground

    def clay(self) -> np.ndarray:
        ground = np.full((*self.size[::-1], 3), PAPER, np.uint8)
        return self.on(shade(self.paint(self.corner_normals())), ground)


@lru_cache(2)
def _outward(mesh: Mesh) -> np.ndarray:
    flat = face_normals(mesh.corners)
    return flat * np.sign(np.einsum("ij,ij->i", flat, mesh.normals.sum(1)))[:, None]
