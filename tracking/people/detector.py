"""What finds faces: MediaPipe's networks, or a dlib model that the user names."""

import functools
import os
from typing import Protocol

import numpy as np

from ...media.pictures.images import Size
from .dlib_finder import DlibFinder
from .mesh_finder import Eye, MeshFinder, Window

MODEL_VARIABLE = "WETPAINT_FACE_MODEL"


class Finder(Protocol):
    """Frames are RGB, and a mesh is (N, 3) in their pixels."""

    def as_68(self, mesh: np.ndarray) -> np.ndarray: ...

    def windows(self, size: Size) -> list[Window]:
        """Where to search a frame. The first is the likeliest, and together they cover all."""
        ...

    def search(
        self, frame: np.ndarray, window: Window, known: list[np.ndarray]
    ) -> list[tuple[np.ndarray, float]]:
        """Each mesh there, with its chance. Faces whose landmarks are `known` may be left out."""
        ...

    def refine(self, frame: np.ndarray, mesh: np.ndarray) -> tuple[np.ndarray, float]:
        """A better mesh, and the chance that it is a face's."""
        ...

    def largest(self, image: np.ndarray) -> np.ndarray | None:
        """The landmarks of the main face in a still picture of any size."""
        ...

    def facing(self, frame: np.ndarray) -> bool:
        """Whether someone near the camera looks towards it."""
        ...

    def eye(self, frame: np.ndarray, points: np.ndarray, eye: int) -> Eye | None:
        """A close look at the eye on the picture's left, or for 1 at the other."""
        ...


_dlib, _MESH = functools.cache(DlibFinder), MeshFinder()


def detector() -> Finder:
    model = os.environ.get(MODEL_VARIABLE, "")
    return _dlib(model) if model else _MESH
