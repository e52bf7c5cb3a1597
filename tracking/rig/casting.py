"""Deciding which painted person each person in the frame wears."""

import cv2
import numpy as np
import scipy  # Its parts load when they are first used.

from ...synthesis.motion.flow import grey, pixel_grid, remap
from ..people.crops import inverse
from ..people.landmarks import moved
from ..people.person import Face
from .anatomy import to_head

PATCHES = np.array(
    [(0, -1.3), (-0.25, -0.5), (0.25, -0.5), (0, -0.08), (-0.55, 0.8), (0.55, 0.8), (0, 1.4)]
)
"""In face widths from the chin: the hair, the cheeks, any beard, and the clothes."""
PATCH_SIDE, PORTRAIT_SIDE = 0.3, 12
COLOUR_WEIGHT = np.array([1.2, 5.0, 5.0])
"""Of log brightness and two log hues. Light changes the first far more."""


def appearance(picture: np.ndarray, face: Face) -> tuple[np.ndarray, np.ndarray]:
    """The colours of a few patches, which are NaN beyond the picture, and the face's thumbnail."""
    back, spots = inverse(to_head(face)), (pixel_grid(5, 5).reshape(-1, 2) / 4 - 0.5) * PATCH_SIDE
    places = moved(PATCHES[:, None] + spots, back).astype(np.float32)
    levels = np.log(remap(picture, places).mean(axis=1) + 20)
    colours = np.column_stack([levels.mean(axis=1), levels[:, [0, 2]] - levels[:, 1:2]])
    middles = places.mean(axis=1)
    colours[((middles < 0) | (middles >= picture.shape[1::-1])).any(axis=1)] = np.nan
    side = 3 * PORTRAIT_SIDE
    onto = moved(pixel_grid(side, side) / side * 0.9 - (0.45, 1.0), back).astype(np.float32)
    tones = cv2.resize(
        grey(remap(picture, onto)), None, fx=1 / 3, fy=1 / 3, interpolation=cv2.INTER_AREA
    )
    tones = tones.ravel() - tones.mean()
    return colours * COLOUR_WEIGHT, tones / (np.linalg.norm(tones) + 1e-6)


def unlikeness(a: tuple[np.ndarray, np.ndarray], b: tuple[np.ndarray, np.ndarray]) -> float:
    """0 for the same picture, and over 1 for most others."""
    gaps = np.linalg.norm(a[0] - b[0], axis=1)
    gaps = np.minimum(gaps[np.isfinite(gaps)], 1.5)
    return float((gaps.mean() if len(gaps) else 1) + 0.4 * (1 - a[1] @ b[1]))


def cast_roles(costs: np.ndarray, taken_penalty: float) -> np.ndarray:
    """For each row, a column. Each further use of a column costs the penalty."""
    people, roles = costs.shape
    slots = np.hstack([costs + turn * taken_penalty for turn in range(people)])
    return scipy.optimize.linear_sum_assignment(slots)[1] % roles
