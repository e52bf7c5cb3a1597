"""Filling an area of like paint, or the inside of an outline, as far as the photo's edges."""

from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.alpha import faded, laid_over
from ..media.pictures.images import resize, size_of, within
from ..synthesis.masks import closed, grown, regions_touching, shrunk, where, without_holes
from .tools import Tool

ALIKE = 36
"""Levels. Oil's grooves differ by less."""
GAP = 1.5
"""The frame's pixels. It does not leak through a gap of twice this."""
PHOTO_PIXELS = 480 * 270
"""The photo's edges are sought at this size. The lengths below are in its pixels."""
STEP = 5, 3, 3
"""In CIELAB's 8-bit levels, from pixel to pixel. Shading changes by less, and an edge by more."""
DRIFT = 70, 14, 14
"""The same for all of one thing, against the place that was touched."""
CREASE = 3
"""A fold or a seam of this radius is filled over."""
SPECK = 0.02
"""So is anything within the area that takes less than this share of it."""


class Photo(NamedTuple):
    """What lies under the paint."""

    frame: np.ndarray
    parts: np.ndarray
    """uint8 labels of any size. Fill never crosses from one to another."""


def filled_area(paint: np.ndarray, at: tuple[int, int], zoom: float) -> np.ndarray:
    """The mask of what a touch on one of its pixels floods."""
    seed = paint[at[1], at[0]].astype(float)
    touched = np.zeros(paint.shape[:2], np.uint8)
    touched[at[1], at[0]] = 255
    alike = where(cv2.inRange(paint, tuple(seed - ALIKE), tuple(seed + ALIKE)))
    core = regions_touching(shrunk(alike, GAP * zoom), grown(touched, 2 * GAP * zoom))
    area = grown(core, 2 * GAP * zoom) & alike if core.any() else alike
    return regions_touching(area, core | touched)


def thing_touched(photo: Photo, point: np.ndarray) -> np.ndarray:
    """A small, soft mask of what the photo shows at a point in its frame."""
    size = within(size_of(photo.frame), PHOTO_PIXELS)
    zoom = np.divide(size, size_of(photo.frame))
    x, y = ((point + 0.5) * zoom).astype(int).clip(0, np.subtract(size, 1)).tolist()
    colours = cv2.cvtColor(cv2.medianBlur(resize(photo.frame, size), 5), cv2.COLOR_RGB2LAB)
    parts = cv2.resize(photo.parts, size, interpolation=cv2.INTER_NEAREST)
    part = where(parts == parts[y, x])
    seed = colours[y, x].astype(float)
    allowed = part & np.asarray(cv2.inRange(colours, seed - DRIFT, seed + DRIFT), np.uint8)
    flooded = np.pad(where(allowed == 0) // 255, 1)
    how = 4 | cv2.FLOODFILL_MASK_ONLY | (255 << 8)
    cv2.floodFill(colours, flooded, (x, y), (0,), STEP, STEP, how)
    area = closed(where(flooded[1:-1, 1:-1] == 255), CREASE)
    holes = without_holes(area) & ~area
    area |= holes & ~regions_touching(holes, holes, SPECK * cv2.countNonZero(area))
    return cv2.GaussianBlur(grown(area, 1) & part, (3, 3), 0)


def is_unbounded(area: np.ndarray, photo: Photo) -> bool:
    """Whether no outline of the painter's holds an area, which is of the whole picture.

    Then it reaches an edge of that, or has run from one part of the photo over most of another.
    """
    if any(edge.any() for edge in (area[0], area[-1], area[:, 0], area[:, -1])):
        return True
    inside = cv2.resize(area, size_of(photo.parts), interpolation=cv2.INTER_NEAREST) > 0
    sizes = np.bincount(photo.parts.ravel())
    covered = np.bincount(photo.parts[inside], minlength=len(sizes))
    return bool(np.count_nonzero(2 * covered > sizes) > 1)


def pour(paint: np.ndarray, area: np.ndarray, tool: Tool, zoom: float) -> None:
    """In place. It runs on under soft edges, so that no rim is left."""
    solid = np.full_like(paint, np.multiply((*tool.colour, 255), tool.opacity).round())
    rim = cv2.subtract(cv2.blur(grown(area, zoom), (3, 3)), area)
    paint[:] = laid_over(faded(solid, area), laid_over(paint, faded(solid, rim)))
