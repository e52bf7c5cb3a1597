"""Where the heads are, for a frame that must not cut them."""

import numpy as np

from ...media.pictures.images import shrink, size_of, within
from ...pretrained.catalogue import FACE_DETECTOR, FACE_MESH
from ...pretrained.tflite import can_run
from .mesh_finder import AS_68, SURE, MeshFinder

LOOKED_AT_PIXELS = 960 * 540
SEARCH_EVERY = 5
"""Looks. A face that is known is followed at a third of a search's cost."""
EARS = [234, 454]
"""The mesh's points before them. The skull lies around the middle of the two."""
HALF_WIDTH = 0.68
CROWN = 1.0
"""In the distance between the ears: how far a head with its hair reaches sideways, and up."""
BYSTANDER = 0.6
"""A head that is smaller than this share of the largest is no sitter's."""


def _box(mesh: np.ndarray) -> np.ndarray:
    ears = mesh[EARS]
    middle = ears[:, :2].mean(axis=0)
    span = np.linalg.norm(ears[0] - ears[1])
    skull = middle + span * np.array([(-HALF_WIDTH, -CROWN), (HALF_WIDTH, 0)])
    points = np.vstack([mesh[:, :2], skull])
    return np.concatenate([points.min(axis=0), points.max(axis=0)])


class HeadFinder:
    """For frames a fraction of a second apart. Without the models, it finds nobody."""

    def __init__(self) -> None:
        self._finder = MeshFinder()
        self._able = can_run(FACE_DETECTOR) and can_run(FACE_MESH)
        self._meshes: list[np.ndarray] = []
        self._looks = 0

    def __call__(self, frame: np.ndarray) -> np.ndarray:
        """(N, 4), largest first: left, top, right and bottom, in shares of the frame."""
        small = shrink(frame, within(size_of(frame), LOOKED_AT_PIXELS))
        followed = (self._finder.refine(small, mesh) for mesh in self._meshes)
        meshes = [self._finder.refine(small, mesh)[0] for mesh, chance in followed if chance > SURE]
        lost = len(meshes) < max(1, len(self._meshes))
        if self._able and (lost or not self._looks % SEARCH_EVERY):
            for window in self._finder.windows(size_of(small))[: 1 + lost]:
                known = [mesh[AS_68, :2] for mesh in meshes]
                meshes += [mesh for mesh, _ in self._finder.search(small, window, known)]
        self._meshes = meshes
        self._looks += 1
        boxes = np.reshape([_box(mesh) for mesh in meshes], (-1, 4))
        heights = boxes[:, 3] - boxes[:, 1]
        order = np.argsort(-heights)
        sitters = order[heights[order] >= BYSTANDER * heights.max(initial=0)]
        return (boxes[sitters] / np.tile(size_of(small), 2)).clip(0, 1)
