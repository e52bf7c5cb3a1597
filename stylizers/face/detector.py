"""Finding faces and their landmarks with dlib."""

import functools
import importlib.util
import os
import threading
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ...media.errors import WetpaintError, need_extra
from ...media.pictures.images import resize, shrink, size_of, within
from .landmarks import COUNT, centre_of, moved, similarity, tilt_of, width_of

MODEL_VARIABLE = "WETPAINT_FACE_MODEL"
CROP, CROP_FACE = 208, 128
"""Landmarks are found on an upright crop of this side, in which the face has this width."""
CROP_CENTRE = np.array([CROP / 2, CROP / 2 - 0.15 * CROP_FACE])


def crop_matrix(points: np.ndarray) -> np.ndarray:
    return similarity(
        centre_of(points), -tilt_of(points), CROP_FACE / width_of(points), CROP_CENTRE
    )


def crop(grey: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    while np.hypot(*matrix[0, :2]) < 0.5:
        grey = cv2.resize(grey, None, fx=0.5, fy=0.5)
        matrix = matrix @ np.array([[2, 0, 0.5], [0, 2, 0.5], [0, 0, 1]])
    return cv2.warpAffine(grey, matrix, (CROP, CROP), borderMode=cv2.BORDER_REPLICATE)


class Detector:
    def __init__(self, model: str) -> None:
        package = importlib.util.find_spec("face_recognition_models")
        need_extra("face", "dlib", *([] if model else ["face_recognition_models"]))
        if not model and package and package.origin:
            # Importing that package would need pkg_resources.
            model = str(
                Path(package.origin).parent / "models/shape_predictor_68_face_landmarks.dat"
            )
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

    def in_crop(self, upright: np.ndarray) -> np.ndarray:
        """Landmarks in the pixels of a crop."""
        low, high = (CROP - CROP_FACE) / 2, (CROP + CROP_FACE) / 2
        return self._in_box(upright, (low, low, high, high))

    def confirms(self, upright: np.ndarray) -> bool:
        """Whether a crop still holds a face."""
        return bool(self._find(resize(upright, (CROP * 2 // 3, CROP * 2 // 3)), 0.5))

    def search(self, grey: np.ndarray, zoom: float, tilt: float = 0.0) -> list[np.ndarray]:
        """The landmarks of each face that leans by about `tilt` and is large enough at `zoom`."""
        width, height = (max(8, round(side * zoom)) for side in size_of(grey))
        small, middle = resize(grey, (width, height)), np.array([width, height]) / 2
        turn = similarity(middle, -tilt, 1, middle)
        small = cv2.warpAffine(small, turn, (width, height)) if tilt else small
        faces = []
        for box in self._find(small):
            points = moved(self._in_box(small, box), cv2.invertAffineTransform(turn)) / zoom
            for _ in range(2):
                matrix = crop_matrix(points)
                points = moved(self.in_crop(crop(grey, matrix)), cv2.invertAffineTransform(matrix))
            faces.append(points)
        return faces

    def facing(self, frame: np.ndarray) -> bool:
        """Whether someone near the camera looks towards it."""
        grey = cv2.cvtColor(shrink(frame, within(size_of(frame), 480 * 270)), cv2.COLOR_RGB2GRAY)
        return bool(self._find(grey))

    def largest(self, image: np.ndarray) -> np.ndarray | None:
        """The main face in a still picture of any size."""
        grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)
        for side, tilt in [(400, 0), (1000, 0), (500, 30), (500, -30)]:
            if faces := self.search(grey, side / max(grey.shape), tilt):
                return max(faces, key=width_of)
        return None


@functools.cache
def _detector(model: str) -> Detector:
    return Detector(model)


def detector() -> Detector:
    return _detector(os.environ.get(MODEL_VARIABLE, ""))
