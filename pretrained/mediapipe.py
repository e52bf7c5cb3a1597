"""MediaPipe's face and person networks, run by OpenCV. Each takes an RGB crop of its own size."""

import functools
import os
import threading
from pathlib import Path

import cv2
import numpy as np

from ..media.errors import WetpaintError
from .catalogue import FACE_DETECTOR, FACE_MESH, IRIS, PERSON_MASK, Model, find, is_whole, remedy

DETECTOR_SIDE, MESH_SIDE, EYE_SIDE, PERSON_SIZE = 128, 192, 64, (256, 144)

if cv2.__version__.startswith("5.0."):
    # Macs before macOS 15 get this version, whose new engine drops a network's second output.
    os.environ.setdefault("OPENCV_FORCE_DNN_ENGINE", "1")


class _Network:
    def __init__(self, model: Model, path: Path) -> None:
        # OpenCV trusts the offsets in a file, and a damaged one can end the process.
        if not is_whole(model, path):
            raise WetpaintError(f"The model in {path} is damaged: {remedy(model)}.")
        self._bytes = np.fromfile(path, np.uint8)  # OpenCV cannot open every name on Windows.
        self._net, self._lock = cv2.dnn.readNetFromTFLite(self._bytes), threading.Lock()
        self._names = self._net.getUnconnectedOutLayersNames()

    def __call__(self, crop: np.ndarray, low: float = 0.0) -> list[np.ndarray]:
        """The levels run from `low` to 1. The largest output comes first."""
        blob = crop.transpose(2, 0, 1)[None] * np.float32((1 - low) / 255) + np.float32(low)
        with self._lock:
            self._net.setInput(np.ascontiguousarray(blob))
            outputs = [np.array(output) for output in self._net.forward(self._names)]
        return sorted(outputs, key=lambda output: -output.size)


_loaded = functools.cache(_Network)


def _network(model: Model) -> _Network:
    if (path := find(model)) is None:
        raise WetpaintError(f"The model for {model.use.lower()} is absent: {remedy(model)}.")
    return _loaded(model, path)


def _chance(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-logits.clip(-30, 30)))


@functools.cache
def _anchors() -> np.ndarray:
    """(896, 2): two on each cell of a grid of 16, and then six on each of a grid of 8."""
    grids = [(np.mgrid[:n, :n][::-1].reshape(2, -1).T + 0.5) / n for n in (16, 8)]
    return DETECTOR_SIDE * np.concatenate([grids[0].repeat(2, 0), grids[1].repeat(6, 0)])


def detect_faces(crop: np.ndarray, least: float) -> list[tuple[np.ndarray, float, np.ndarray]]:
    """Each face's middle, its side, and (2, 2) eyes, with the likeliest first."""
    numbers, logits = _network(FACE_DETECTOR)(crop, -1)
    chances = _chance(logits.ravel())
    order = np.argsort(-chances)[: np.count_nonzero(chances > least)]
    rows, chances, faces = numbers.reshape(-1, 8, 2)[order], chances[order], []
    rows[:, [0, 2, 3]] += _anchors()[order, None]
    while len(rows):
        same = np.linalg.norm(rows[:, 0] - rows[0, 0], axis=1) <= 0.4 * abs(rows[0, 1].mean())
        face = np.average(rows[same], axis=0, weights=chances[same])
        faces.append((face[0], float(face[1].mean()), face[2:4]))
        rows, chances = rows[~same], chances[~same]
    return faces


def face_mesh(crop: np.ndarray) -> tuple[np.ndarray, float]:
    """(468, 3) points in the crop's pixels, and the chance that they lie on a face."""
    points, logit = _network(FACE_MESH)(crop)
    return points.reshape(-1, 3).astype(float), float(_chance(logit).item())


def eye_and_iris(crop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of the eye on the picture's left: its (2, 2) corners, and the middle of its iris."""
    contour, iris = _network(IRIS)(crop)
    return contour.reshape(-1, 3)[[0, 8], :2], iris.reshape(-1, 3)[0, :2]


def person_mask(crop: np.ndarray) -> np.ndarray:
    """float32 from 0 to 1."""
    return _network(PERSON_MASK)(crop)[0].reshape(crop.shape[:2])
