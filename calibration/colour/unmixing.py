"""Taking the print out of the artist's marks.

Watercolour, pencil and felt pen filter light, so the camera sees them times the print. Gouache
hides it, and dividing there would leave its negative. Whether the print's own detail survives at
its own strength tells which is which.
"""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...media.pictures.rects import Rect, enlarged_rect, rect_at
from ...synthesis.levels import box, ramp
from .paint import strongest_channel
from .printer import density, detail

WORKING_PER_MM, RIM = 1.5, 4
DOUBT = 0.13
"""The evidence for the print that textured opaque paint can give by chance."""
SURELY_SHEER, OPAQUE_LEANING = 0.22, 0.55
"""Whole sheets in watercolour or pencil give over 0.3 of evidence, and in oil under 0.1. Below
the first number, a place needs up to the second more before it counts as see-through."""
TINTED_PRINT = 0.4, 1.2
"""Hue that follows the print's detail at this strength was painted so."""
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
        self._evidence, self._telling = np.zeros_like(self._detail), np.zeros_like(self._detail)
        """For each place: how much it says for the print, and how much it says at all."""
        self._kinds, self._shows = np.zeros(self._detail.shape, np.intp), np.ones_like(self._detail)

    def showing(self, picture: np.ndarray, marks: np.ndarray, rect: Rect) -> np.ndarray:
        """At a small size, from 0 to 1: how much of the print shows. On bare paper it is 1.

        Outside the `rect` of the picture, it stays as it was.
        """
        here = rect_at(rect, size_of(picture), self._size, RIM)
        small, marks = shrink(picture, self._size)[here], cv2.resize(marks, self._size)[here]
        seen, printed, theirs = density(small), self._print[here], self._detail[here]
        inner = cv2.erode(marks, np.ones((7, 7), np.uint8)) / np.float32(255)
        red, green, blue = cv2.split(seen)
        ours = detail(least := cv2.min(cv2.min(red, green), blue), 0.7, 2.0)

        def misfit(strength: float) -> np.ndarray:
            return np.log(np.square(ours - strength * theirs) + np.float32(GRAIN**2))

        # An artist traces the print's edges, but at any strength. Only the print itself has just 1.
        evidence = ((misfit(0) + misfit(2)) / 2 - misfit(1)).clip(-2, 2) * inner
        telling = ramp(np.abs(theirs), 0, 2 * GRAIN) ** 2 * inner
        # Nothing see-through is lighter than the print under it.
        red, green, blue = cv2.split(box(seen - printed, 3))
        room = cv2.min(cv2.min(red, green), blue)
        lighter = ramp(room, -0.04, -0.1) * inner
        # Paper that glints between the marks is the sign of pencil and crayon.
        glints = ramp(strongest_channel(cv2.absdiff(seen, printed)), 0.07, 0.03) * inner
        evidence += 1.5 * glints - 0.5 * lighter
        telling += glints + lighter
        self._evidence[here], self._telling[here] = evidence, telling
        red, green, blue = cv2.split(small // 52)
        self._kinds[here] = red + 5 * green + 25 * blue
        # Busy brushwork says little, so it goes by the whole sheet, its region and its own colour.
        both = self._evidence, self._telling
        odds = (both[0].sum() + DOUBT * 30) / (both[1].sum() + 30)
        # On a sheet of opaque paint, a smooth passage that follows the print is opaque too.
        opaque_sheet = np.float32(OPAQUE_LEANING * np.clip((SURELY_SHEER - odds) / 0.1, 0, 1))
        odds = (_gathered(both[0], 71)[here] + 0.2 * odds) / (_gathered(both[1], 71)[here] + 0.2)
        total, weight = (
            np.bincount(self._kinds.ravel(), each.ravel(), 125).astype(np.float32)[
                self._kinds[here]
            ]
            for each in both
        )
        odds = _gathered((total + 2500 * odds) / (weight + 2500), 5)
        leaning = 0.7 * ramp(odds, DOUBT - 0.03, DOUBT + 0.03) - 0.35
        local = _gathered(evidence, 15) / (_gathered(telling, 15) + 0.05)
        if opaque_sheet:  # The print would lie in every channel alike.
            hue = detail(cv2.subtract(strongest_channel(seen), least), 0.7, 2.0)
            tinted = _gathered(hue * theirs * inner, 15) / (_gathered(theirs**2, 15) + GRAIN**2)
            local -= opaque_sheet * ramp(np.abs(tinted), *TINTED_PRINT)
        # A line too thin to have an inside is pencil or pen.
        thin = ramp(_gathered(inner, 7), 0.12, 0.02)
        shows = np.maximum(ramp(local + leaning - opaque_sheet, -0.05, 0.15), thin)
        most = ((room + printed[..., 1] + 0.03) / (printed[..., 1] + 0.01)).clip(0, 1)
        self._shows[here] = np.maximum(np.minimum(shows, most), 1 - marks / np.float32(255))
        return self._shows.copy()

    def artwork(self, picture: np.ndarray, showing: np.ndarray, rect: Rect) -> np.ndarray:
        """The marks in a part of the picture, as they would look on white paper."""
        shows = enlarged_rect(cv2.convertScaleAbs(showing, alpha=255), size_of(picture), rect)
        ink = cv2.bitwise_not(self._printed[rect])
        under = cv2.multiply(ink, cv2.cvtColor(shows, cv2.COLOR_GRAY2RGB), scale=1 / 255)
        return cv2.divide(picture[rect], cv2.bitwise_not(under), scale=255)
