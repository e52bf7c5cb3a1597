"""Taking the print out of the artist's marks.

Watercolour, pencil and felt pen filter light, so the camera sees them times the print. Gouache
hides it, and dividing there would leave its negative. Whether the print's own detail survives at
its own strength tells which is which.
"""

import cv2
import numpy as np

from ..media.pictures.images import shrink, size_of
from ..synthesis.motion.fields import box, ramp
from .printer import density, detail

WORKING_PER_MM = 1.5
DOUBT = 0.13
"""The evidence for the print that textured opaque paint can give by chance."""
GRAIN = 0.004
"""The density by which a plain surface seems to vary."""


def _gathered(values: np.ndarray, side: int) -> np.ndarray:
    return box(box(values, side), side)


class Unmixer:
    def __init__(self, printed: np.ndarray, per_mm: float) -> None:
        zoom = min(1.0, WORKING_PER_MM / per_mm)
        self._size = max(8, round(zoom * printed.shape[1])), max(8, round(zoom * printed.shape[0]))
        self._printed, self._print = printed, density(shrink(printed, self._size))
        self._detail = detail(self._print.mean(axis=2), 0.7, 2.0)

    def showing(self, picture: np.ndarray, marks: np.ndarray) -> np.ndarray:
        """At a small size, from 0 to 1: how much of the print shows. On bare paper it is 1."""
        seen, marks = density(shrink(picture, self._size)), cv2.resize(marks, self._size)
        inner = cv2.erode(marks, np.ones((7, 7), np.uint8)) / np.float32(255)
        red, green, blue = cv2.split(seen)
        ours, theirs = detail(cv2.min(cv2.min(red, green), blue), 0.7, 2.0), self._detail

        def misfit(strength: float) -> np.ndarray:
            return np.log(np.square(ours - strength * theirs) + np.float32(GRAIN**2))

        # An artist traces the print's edges, but at any strength. Only the print itself has just 1.
        evidence = ((misfit(0) + misfit(2)) / 2 - misfit(1)).clip(-2, 2) * inner
        telling = ramp(np.abs(theirs), 0, 2 * GRAIN) ** 2 * inner
        # Nothing see-through is lighter than the print under it.
        red, green, blue = cv2.split(box(seen - self._print, 3))
        room = cv2.min(cv2.min(red, green), blue)
        lighter = ramp(room, -0.04, -0.1) * inner
        # Paper that glints between the marks is the sign of pencil and crayon.
        glints = ramp(np.abs(seen - self._print).max(axis=2), 0.07, 0.03) * inner
        evidence += 1.5 * glints - 0.5 * lighter
        telling += glints + lighter
        # Busy brushwork says little, so it goes by the whole sheet, its region and its own colour.
        odds = (evidence.sum() + DOUBT * 30) / (telling.sum() + 30)
        odds = (_gathered(evidence, 71) + 0.2 * odds) / (_gathered(telling, 71) + 0.2)
        kinds = (shrink(picture, self._size) // 52).astype(np.intp) @ (1, 5, 25)
        total, weight = (
            np.bincount(kinds.ravel(), each.ravel(), 125).astype(np.float32)[kinds]
            for each in (evidence, telling)
        )
        odds = _gathered((total + 2500 * odds) / (weight + 2500), 5)
        leaning = 0.7 * ramp(odds, DOUBT - 0.03, DOUBT + 0.03) - 0.35
        local = _gathered(evidence, 15) / (_gathered(telling, 15) + 0.05)
        # A line too thin to have an inside is pencil or pen.
        thin = ramp(_gathered(inner, 7), 0.12, 0.02)
        shows = np.maximum(ramp(local + leaning, -0.05, 0.15), thin)
        most = ((room + self._print[..., 1] + 0.03) / (self._print[..., 1] + 0.01)).clip(0, 1)
        return np.maximum(np.minimum(shows, most), 1 - marks / np.float32(255))

    def artwork(self, picture: np.ndarray, showing: np.ndarray) -> np.ndarray:
        """The marks as they would look on white paper. The picture may be of any size."""
        size = size_of(picture)
        shows = cv2.resize(cv2.convertScaleAbs(showing, alpha=255), size)
        ink = cv2.bitwise_not(cv2.resize(self._printed, size))
        under = cv2.multiply(ink, cv2.cvtColor(shows, cv2.COLOR_GRAY2RGB), scale=1 / 255)
        return cv2.divide(picture, cv2.bitwise_not(under), scale=255)
