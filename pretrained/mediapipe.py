"""MediaPipe's networks for people. Each takes an RGB crop, and answers in its pixels."""

import functools
from typing import NamedTuple

import numpy as np

from .catalogue import (
    FACE_DETECTOR,
    FACE_MESH,
    FAR_DETECTOR,
    HAND,
    IRIS,
    PALM_DETECTOR,
    PERSON_MASK,
    POSE,
    Model,
)
from .tflite import network

MESH_SIDE, EYE_SIDE, POSE_SIDE, HAND_SIDE, PERSON_SIZE = 192, 64, 256, 224, (256, 144)
SAME_BOX = 0.4
"""Boxes whose middles are within this share of their side are votes for one thing."""


class Detector(NamedTuple):
    """A single-shot detector."""

    model: Model
    side: int
    darkest: float
    """Its input runs from this to 1."""
    grids: tuple[tuple[int, int], ...]
    """For each grid of anchors: its cells across, and the anchors on each."""


NEAR_FACES = Detector(FACE_DETECTOR, 128, -1, ((16, 2), (8, 6)))
FAR_FACES = Detector(FAR_DETECTOR, 192, -1, ((48, 1),))
PALMS = Detector(PALM_DETECTOR, 192, 0, ((24, 2), (12, 6)))


class Detection(NamedTuple):
    middle: np.ndarray
    side: float
    keypoints: np.ndarray
    """(N, 2). A face's begin with the eyes. A palm's first is the wrist, its third a knuckle."""


def _chance(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-logits.clip(-30, 30)))


@functools.cache
def _anchors(detector: Detector) -> np.ndarray:
    cells = [
        ((np.mgrid[:n, :n][::-1].reshape(2, -1).T + 0.5) / n).repeat(count, 0)
        for n, count in detector.grids
    ]
    return detector.side * np.concatenate(cells)


def detect(detector: Detector, crop: np.ndarray, least: float) -> list[Detection]:
    """All with a chance over `least`, the likeliest first."""
    logits, numbers = sorted(network(detector.model)(crop, detector.darkest).values(), key=np.size)
    chances = _chance(logits.ravel())
    order = np.flatnonzero(chances > least)
    order = order[np.argsort(-chances[order])]
    rows, chances, found = numbers.reshape(logits.size, -1, 2)[order], chances[order], []
    sides, rows = rows[:, 1].mean(axis=1), np.delete(rows, 1, 1) + _anchors(detector)[order, None]
    while len(rows):
        same = np.linalg.norm(rows[:, 0] - rows[0, 0], axis=1) <= SAME_BOX * abs(sides[0])
        points, side = (np.average(each[same], 0, chances[same]) for each in (rows, sides))
        found.append(Detection(points[0], float(side), points[1:]))
        rows, sides, chances = rows[~same], sides[~same], chances[~same]
    return found


def face_mesh(crop: np.ndarray) -> tuple[np.ndarray, float]:
    """(468, 3) points, and the chance that they lie on a face. Depth grows away from the camera."""
    outputs = network(FACE_MESH)(crop)
    points, logit = outputs["conv2d_21"], outputs["conv2d_31"]
    return points.reshape(-1, 3).astype(float), float(_chance(logit).item())


def eye_and_iris(crop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of the eye on the picture's left: its (16, 2) lids, and the middle of its iris.

    The lower lid runs from corner to corner, 0 to 8, and the upper lid follows.
    """
    outputs = network(IRIS)(crop)
    contour, iris = outputs["output_eyes_contours_and_brows"], outputs["output_iris"]
    return contour.reshape(-1, 3)[:16, :2], iris.reshape(-1, 3)[0, :2]


def person_mask(crop: np.ndarray) -> np.ndarray:
    """float32 from 0 to 1."""
    return network(PERSON_MASK)(crop)["segment_back"].reshape(crop.shape[:2])


class Skeleton(NamedTuple):
    joints: np.ndarray
    """(35, 3): BlazePose's 33, then the middle of the body and a point on the circle around it."""
    visibility: np.ndarray
    mask: np.ndarray
    chance: float


def pose(crop: np.ndarray) -> Skeleton:
    outputs = network(POSE)(crop)
    rows = outputs["Identity"].reshape(-1, 5)[:35].astype(float)
    mask = _chance(outputs["Identity_2"].reshape(crop.shape[:2]))
    return Skeleton(rows[:, :3], _chance(rows[:, 3]), mask, float(outputs["Identity_1"].item()))


def hand(crop: np.ndarray) -> tuple[np.ndarray, float]:
    """(21, 3): the wrist, then four points a finger from the thumb on. Also a hand's chance."""
    outputs = network(HAND)(crop)
    return outputs["Identity"].reshape(-1, 3).astype(float), float(outputs["Identity_1"].item())
