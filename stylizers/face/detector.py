"""What finds faces: MediaPipe's networks, or a dlib model that the user names."""

import functools
import os
from typing import Protocol

import numpy as np

from ...media.pictures.images import Size
from .dlib_finder import DlibFinder
from .mesh_finder import MeshFinder, Window

MODEL_VARIABLE = "WETPAINT_FACE_MODEL"


class Finder(Protocol):
    """Frames are RGB, and landmarks are in their pixels."""

    def windows(self, size: Size) -> list[Window]:
        """Where to search a frame. The first is the likeliest, and together they cover all."""
        ...

    def search(self, frame: np.ndarray, window: Window) -> list[np.ndarray]: ...

    def refine(
        self, frame: np.ndarray, points: np.ndarray, confirm: bool
    ) -> tuple[np.ndarray, float]:
        """Better landmarks, and the chance that they are a face's. Unless `confirm`, a guess."""
        ...

    def largest(self, image: np.ndarray) -> np.ndarray | None:
        """The main face in a still picture of any size."""
        ...

    def facing(self, frame: np.ndarray) -> bool:
        """Whether someone near the camera looks towards it."""
        ...

    def gaze(self, frame: np.ndarray, points: np.ndarray, eye: int) -> np.ndarray | None:
        """How far one iris lies right of and below its eye's middle, in widths of that eye."""
        ...


_dlib, _MESH = functools.cache(DlibFinder), MeshFinder()


def detector() -> Finder:
    model = os.environ.get(MODEL_VARIABLE, "")
    return _dlib(model) if model else _MESH
