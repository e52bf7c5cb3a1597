"""Filling an area of like paint, or the inside of an outline."""

import cv2
import numpy as np

from ..media.paintings.alpha import faded, laid_over
from ..synthesis.masks import grown, regions_touching, shrunk, where
from .tools import Tool

ALIKE = 36
"""Levels. Oil's grooves differ by less."""
GAP = 1.5
"""The frame's pixels. It does not leak through a gap of twice this."""


def filled_area(paint: np.ndarray, at: tuple[int, int], zoom: float) -> np.ndarray:
    """The mask of what a touch on one of its pixels floods."""
    seed = paint[at[1], at[0]].astype(float)
    touched = np.zeros(paint.shape[:2], np.uint8)
    touched[at[1], at[0]] = 255
    alike = where(cv2.inRange(paint, tuple(seed - ALIKE), tuple(seed + ALIKE)))
    core = regions_touching(shrunk(alike, GAP * zoom), grown(touched, 2 * GAP * zoom))
    area = grown(core, 2 * GAP * zoom) & alike if core.any() else alike
    return regions_touching(area, core | touched)


def pour(paint: np.ndarray, area: np.ndarray, tool: Tool, zoom: float) -> None:
    """In place. It runs on under soft edges, so that no rim is left."""
    solid = np.full_like(paint, np.multiply((*tool.colour, 255), tool.opacity).round())
    rim = cv2.subtract(cv2.blur(grown(area, zoom), (3, 3)), area)
    paint[:] = laid_over(faded(solid, area), laid_over(paint, faded(solid, rim)))
