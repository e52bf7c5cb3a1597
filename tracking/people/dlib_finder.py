"""Finding faces and their landmarks with dlib."""

import importlib
import threading
from typing import Any

import numpy as np

from ...media.errors import WetpaintError, need_extra
from ...media.pictures.images import Size, resize, shrink, size_of, within
from ...synthesis.motion.flow import grey
from .crops import CROP, CROP_FACE, crop, crop_matrix, inverse
from .landmarks import COUNT, moved, similarity, width_of
from .mesh_finder import Eye, Window

SIDE = 400
"""A window's longer side in a search. The detector sees faces from 80 pixels upwards."""


class DlibFinder:
    def __init__(self, model: str) -> None:
        need_extra("face", "dlib")
        self._dlib: Any = importlib.import_module("dlib")
        self._boxes, self._lock = self._dlib.get_frontal_face_detector(), threading.Lock()
        try:
            self._predict = self._dlib.shape_predictor(model)
            count = len(self._in_box(np.zeros((9, 9), np.uint8), (0, 0, 8, 8)))
        except RuntimeError:
            count = 0
        if count != COUNT:
            raise WetpaintError(f"{model} is not a dlib model of {COUNT} landmarks: name another.")

    def _in_box(self, grey: np.ndarray, box: tuple[float, ...]) -> np.ndarray:
        shape = self._predict(grey, self._dlib.rectangle(*map(round, box)))
        return np.array([(point.x, point.y) for point in shape.parts()], float)

    def _find(self, grey: np.ndarray, lenience: float = 0.0) -> list[tuple[float, ...]]:
        with self._lock:  # The detector keeps its working memory in itself.
            boxes = self._boxes.run(np.ascontiguousarray(grey), 0, -lenience)[0]
        return [(box.left(), box.top(), box.right(), box.bottom()) for box in boxes]

    def as_68(self, mesh: np.ndarray) -> np.ndarray:
        return mesh[:, :2]

    def refine(self, frame: np.ndarray, mesh: np.ndarray) -> tuple[np.ndarray, float]:
        """Its mesh is the 68 landmarks, with no depth."""
        upright = grey(crop(frame, matrix := crop_matrix(mesh[:, :2])))
        low, high = (CROP - CROP_FACE) / 2, (CROP + CROP_FACE) / 2
        there = self._find(resize(upright, (CROP * 2 // 3, CROP * 2 // 3)), 0.5)
        points = moved(self._in_box(upright, (low, low, high, high)), inverse(matrix))
        return np.pad(points, [(0, 0), (0, 1)]), float(bool(there))

    def windows(self, size: Size) -> list[Window]:
        tiles = [Window(x, y, 0.4) for y in (0.2, 0.5, 0.8) for x in (0.5, 0.2, 0.8)]
        return [*(Window(0.5, 0.5, 1.0, tilt) for tilt in (0.0, 30.0, -30.0)), *tiles]

    def search(
        self, frame: np.ndarray, window: Window, known: list[np.ndarray], lenience: float = 0.0
    ) -> list[tuple[np.ndarray, float]]:
        *place, share, tilt, _ = window
        size, faces = np.array(size_of(frame)), []
        width, height = (size * SIDE / size.max()).clip(8).astype(int).tolist()
        matrix = similarity(
            size * place, -tilt, SIDE / share / size.max(), np.array([width, height]) / 2
        )
        small = grey(crop(frame, matrix, (width, height)))
        for box in self._find(small, lenience):
            points = moved(self._in_box(small, box), inverse(matrix))
            faces.append((self.refine(frame, self.refine(frame, points)[0])[0], 1.0))
        return faces

    def largest(self, image: np.ndarray) -> np.ndarray | None:
        windows = self.windows(size_of(image))
        far = [Window(0.5, 0.5, share) for share in (1.0, 2.0, 3.0)]
        for window, lenience in [*((w, 0.0) for w in windows + far[1:]), *((w, 0.4) for w in far)]:
            if faces := self.search(image, window, [], lenience):
                return max((self.as_68(mesh) for mesh, _ in faces), key=width_of)
        return None

    def facing(self, frame: np.ndarray) -> bool:
        return bool(self._find(grey(shrink(frame, within(size_of(frame), 480 * 270)))))

    def eye(self, frame: np.ndarray, points: np.ndarray, eye: int) -> Eye | None:
        return None
