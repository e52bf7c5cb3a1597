"""MediaPipe's networks for people. Each takes an RGB crop of its own size."""

import functools

import numpy as np

from .catalogue import FACE_DETECTOR, FACE_MESH, IRIS, PERSON_MASK
from .tflite import network

DETECTOR_SIDE, MESH_SIDE, EYE_SIDE, PERSON_SIZE = 128, 192, 64, (256, 144)


def _chance(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-logits.clip(-30, 30)))


@functools.cache
def _anchors() -> np.ndarray:
    """(896, 2): two on each cell of a grid of 16, and then six on each of a grid of 8."""
    grids = [(np.mgrid[:n, :n][::-1].reshape(2, -1).T + 0.5) / n for n in (16, 8)]
    return DETECTOR_SIDE * np.concatenate([grids[0].repeat(2, 0), grids[1].repeat(6, 0)])


def detect_faces(crop: np.ndarray, least: float) -> list[tuple[np.ndarray, float, np.ndarray]]:
    """Each face's middle, its side, and (2, 2) eyes, with the likeliest first."""
    outputs = network(FACE_DETECTOR)(crop, -1)
    numbers, logits = outputs["regressors"], outputs["classificators"]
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
    outputs = network(FACE_MESH)(crop)
    points, logit = outputs["conv2d_21"], outputs["conv2d_31"]
    return points.reshape(-1, 3).astype(float), float(_chance(logit).item())


def eye_and_iris(crop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of the eye on the picture's left: its (2, 2) corners, and the middle of its iris."""
    outputs = network(IRIS)(crop)
    contour, iris = outputs["output_eyes_contours_and_brows"], outputs["output_iris"]
    return contour.reshape(-1, 3)[[0, 8], :2], iris.reshape(-1, 3)[0, :2]


def person_mask(crop: np.ndarray) -> np.ndarray:
    """float32 from 0 to 1."""
    return network(PERSON_MASK)(crop)["segment_back"].reshape(crop.shape[:2])
