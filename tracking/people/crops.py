"""Cutting a part out of a frame for a detector."""

from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from .landmarks import centre_of, moved, similarity, tilt_of, width_of

CROP, CROP_FACE = 208, 128
"""A face is followed on an upright crop of this side, in which it has this width."""
CROP_CENTRE = np.array([CROP / 2, CROP / 2 - 0.15 * CROP_FACE])


def crop_matrix(points: np.ndarray) -> np.ndarray:
    return similarity(
        centre_of(points), -tilt_of(points), CROP_FACE / width_of(points), CROP_CENTRE
    )


def crop(image: np.ndarray, matrix: np.ndarray, size: Size = (CROP, CROP)) -> np.ndarray:
    """Only the part that is needed is reduced first, so that fine detail does not alias."""
    if np.hypot(*matrix[0, :2]) < 0.6:
        corners = moved(np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * size, inverse(matrix))
        low = corners.min(axis=0).astype(int).clip(0, np.subtract(size_of(image), 1))
        high = corners.max(axis=0).astype(int).clip(low + 1, size_of(image))
        image = image[low[1] : high[1], low[0] : high[0]]
        matrix = matrix @ np.array([[1, 0, low[0]], [0, 1, low[1]], [0, 0, 1]])
    while np.hypot(*matrix[0, :2]) < 0.6 and min(image.shape[:2]) > 1:
        image = cv2.resize(image, None, fx=0.5, fy=0.5)
        matrix = matrix @ np.array([[2, 0, 0.5], [0, 2, 0.5], [0, 0, 1]])
    return cv2.warpAffine(image, matrix, size, borderMode=cv2.BORDER_REPLICATE)


def inverse(matrix: np.ndarray) -> np.ndarray:
    return np.asarray(cv2.invertAffineTransform(matrix))


def well_lit(image: np.ndarray) -> np.ndarray:
    """Exposed for its middle, so that a dim room or a dark face is seen as well as any."""
    height, width = image.shape[:2]
    middle = image[height // 4 : -height // 4 : 4, width // 4 : -width // 4 : 4]
    bright = float(np.partition(middle, rank := int(0.92 * (middle.size - 1)), None)[rank])
    if bright > 170:
        return image
    power = max(0.4, np.log(170 / 255) / np.log(max(bright, 4) / 255))
    gain = min(6.0, 170 / (255 * (max(bright, 4) / 255) ** power))
    table = (255 * gain * np.linspace(0, 1, 256) ** power).clip(0, 255)
    return cv2.LUT(image, table.astype(np.uint8))


class Region(NamedTuple):
    """A tilted square of a frame."""

    middle: np.ndarray
    side: float
    tilt: float
    """Degrees clockwise."""

    def matrix(self, pixels: int) -> np.ndarray:
        """From the frame on to an upright crop of that side."""
        return similarity(self.middle, -self.tilt, pixels / self.side, np.full(2, pixels / 2))

    def cut(self, frame: np.ndarray, pixels: int) -> np.ndarray:
        return crop(frame, self.matrix(pixels), (pixels, pixels))

    def in_frame(self, points: np.ndarray, pixels: int) -> np.ndarray:
        """A crop's (N, 2) or (N, 3) points, in the frame's pixels."""
        flat = moved(points[:, :2], inverse(self.matrix(pixels)))
        return np.column_stack([flat, points[:, 2:] * self.side / pixels])


def region_around(points: np.ndarray, tilt: float, room: float) -> Region:
    """`room` times the box around the points, when they are stood upright."""
    upright = moved(points[:, :2], turn := similarity(np.zeros(2), -tilt, 1, np.zeros(2)))
    low, high = upright.min(axis=0), upright.max(axis=0)
    return Region(moved((low + high) / 2, inverse(turn)), room * max(8.0, (high - low).max()), tilt)


def tilt_towards(foot: np.ndarray, top: np.ndarray) -> float:
    """Degrees clockwise from straight up."""
    return float(np.degrees(np.arctan2(top[0] - foot[0], foot[1] - top[1])))
