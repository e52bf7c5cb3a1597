"""Filling an area of like paint, or the inside of an outline."""

import cv2
import numpy as np

from ..media.paintings.layers import faded, laid_over
from ..synthesis.masks import grown, regions_touching, shrunk, where
from ..synthesis.motion.parts import Part, part_where

ALIKE = 36
"""Levels. Oil's grooves differ by less."""
GAP = 1.5
"""The frame's pixels. It does not leak through a gap of twice this."""


def fill(
    paint: np.ndarray, at: tuple[int, int], colour: tuple[int, int, int], opacity: float, zoom: int
) -> Part | None:
    """In place, around one of its pixels. It runs on under soft edges, so that no rim is left."""
    seed = paint[at[1], at[0]].astype(float)
    touched = np.zeros(paint.shape[:2], np.uint8)
    touched[at[1], at[0]] = 255
    alike = where(cv2.inRange(paint, tuple(seed - ALIKE), tuple(seed + ALIKE)))
    core = regions_touching(shrunk(alike, GAP * zoom), grown(touched, 2 * GAP * zoom))
    area = grown(core, 2 * GAP * zoom) & alike if core.any() else regions_touching(alike, touched)
    if part := part_where(area, (paint.shape[1], len(paint)), 2 * zoom):
        pixels, area = paint[part], regions_touching(area[part], (core | touched)[part])
        solid = np.full_like(pixels, np.multiply((*colour, 255), opacity).round())
        under = laid_over(
            pixels, faded(solid, cv2.subtract(cv2.blur(grown(area, zoom), (3, 3)), area))
        )
        paint[part] = laid_over(faded(solid, area), under)
    return part
