"""The demo artist's hand and brush, drawn once and then moved over the camera's picture."""

import cv2
import numpy as np

from ..media.pictures.images import size_of
from .troubles import APRON_MM, Arm, draw_arm

REACH_MM, TIP_MM = (330, 430), (45.0, 30.0)


class Hand:
    def __init__(self, per_mm: float, lamp: tuple[float, float, float]) -> None:
        shape = round(REACH_MM[1] * per_mm), round(REACH_MM[0] * per_mm), 3
        on_black, on_white = (np.full(shape, level, np.uint8) for level in (0, 255))
        for desk in (on_black, on_white):
            draw_arm(desk, Arm(TIP_MM, 68), per_mm)
        self._passes = cv2.subtract(on_white, on_black)
        self._colours = cv2.multiply(on_black, np.array([*lamp, 1.0]))
        self._tip = np.add(TIP_MM, APRON_MM) * per_mm

    def hides(self, tip: np.ndarray, point: np.ndarray) -> bool:
        """Whether a point of the photo is under the hand or its shadow."""
        x, y = (point - tip + self._tip).astype(int)
        width, height = size_of(self._passes)
        return 0 <= x < width and 0 <= y < height and self._passes[y, x, 1] < 245

    def over(self, photo: np.ndarray, tip: np.ndarray) -> np.ndarray:
        """The photo, with the brush's tip at that pixel."""
        corner, photo = (tip - self._tip).astype(int), photo.copy()
        start, end = (
            np.maximum(corner, 0),
            np.minimum(corner + size_of(self._passes), size_of(photo)),
        )
        if (end > start).all():
            there = np.s_[start[1] : end[1], start[0] : end[0]]
            (left, top), (right, bottom) = start - corner, end - corner
            passing = cv2.multiply(
                photo[there], self._passes[top:bottom, left:right], scale=1 / 255
            )
            photo[there] = cv2.add(passing, self._colours[top:bottom, left:right])
        return photo
