"""Reading the grey patches in a sheet's margin."""

from typing import NamedTuple

import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.flow import remap
from ..geometry.registration import Registration
from ..sheet.layout import Layout

EVEN_LIGHT = 0.05
"""The most by which the paper on a patch's two sides may differ, as a log."""


class Patches(NamedTuple):
    """Those that are seen in even light. All are levels."""

    meant: np.ndarray
    seen: np.ndarray
    paper: np.ndarray
    """These two are (N, 3)."""


def patches_in(photo: np.ndarray, layout: Layout, registration: Registration) -> Patches:
    boxes = np.array(layout.wedge_mm()).reshape(-1, 4)
    if not len(boxes):
        return Patches(np.zeros(0, int), np.zeros((0, 3)), np.zeros((0, 3)))
    spots = np.dstack(np.meshgrid(*[np.linspace(0.3, 0.7, 9)] * 2)).reshape(-1, 2)
    # Each patch is followed by as much bare paper, which tells how it is lit.
    shifts = np.array([[-1, 0], [0, 0], [1, 0]])[:, None, None]
    places = registration.project(boxes[:, None, :2] + (spots + shifts) * boxes[:, None, 2:])
    levels = remap(photo, places.reshape(-1, len(spots), 2).astype(np.float32))
    left, patch, right = levels.mean(axis=1).reshape(3, len(boxes), 3)
    inside = ((places >= 0) & (places < size_of(photo))).all(axis=(0, 2, 3))
    good = inside & (np.abs(np.log((left + 1) / (right + 1))).max(axis=1) < EVEN_LIGHT)
    return Patches(np.array(layout.wedge)[good], patch[good], (left + right)[good] / 2)
