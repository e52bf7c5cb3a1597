"""The map from millimetres on the page to pixels in a photo."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import Size
from ..sheet.layout import Layout
from .bow import BARREL, Bow, fit_bow
from .lens import Lens
from .markers import Markers, page_corners

NARROWEST_SPREAD = 0.08
"""Markers along one edge alone say nothing about the far side. As a share of the page."""
LENS_PRIOR = np.array([0.5, 0.08, 0.02, 0.02])
"""How far k1, k2 and the lens's centre (in half diagonals) are expected to lie from zero."""
MEASURED = 1 / 200
"""The share of that which is left in a lens that has been measured."""
BENT_MM = 0.5
"""A sheet whose markers lie further than this from where flat paper puts them is bent."""
BOW_RESIDUE = 0.3
"""A bow leaves less than this share of the markers' misfit. Wet paper's ripples leave more, and
a bow that was fitted to them would be wrong inside the ring."""


@dataclass(frozen=True, eq=False)
class Plane:
    """A homography followed by radial lens distortion, in coordinates scaled to about one."""

    page_mm: tuple[float, float]
    photo_size: Size
    parameters: np.ndarray
    """(12,): eight of the homography, then k1, k2 and the lens's centre."""

    def project(self, points_mm: np.ndarray) -> np.ndarray:
        p = self.parameters
        page = points_mm / self.page_mm - 0.5
        u, v = page[..., 0], page[..., 1]
        flat = np.stack([p[0] * u + p[1] * v + p[2], p[3] * u + p[4] * v + p[5]], axis=-1)
        flat = flat / (p[6] * u + p[7] * v + 1)[..., None] - p[10:12]
        radius2 = (flat**2).sum(axis=-1, keepdims=True)
        bent = flat * (1 + p[8] * radius2 + p[9] * radius2**2) + p[10:12]
        return bent * np.hypot(*self.photo_size) / 2 + np.divide(self.photo_size, 2)


@dataclass(frozen=True, eq=False)
class Registration:
    surface: Plane | Bow
    lens: Lens | None = None
    """A measured lens, which bends the result further."""

    @property
    def photo_size(self) -> Size:
        return self.surface.photo_size

    def project(self, points_mm: np.ndarray) -> np.ndarray:
        """(..., 2) page millimetres to (..., 2) photo pixels."""
        pixels = self.surface.project(points_mm)
        return self.lens.bend(pixels, self.photo_size) if self.lens else pixels


def register(
    layout: Layout, markers: Markers, size: Size, lens: Lens | None = None, in_hand: bool = False
) -> Registration | None:
    """Fit pose and lens to a sheet's markers. None if they are too bunched to fix the pose.

    A sheet `in_hand` is never taken for flat, since a slight bow would pass for the lens's bulge.
    """
    page, seen = page_corners(layout, markers).reshape(-1, 2), markers.corners.reshape(-1, 2)
    lens = lens if lens and lens.fits(size) else None
    seen, doubt = (lens.straighten(seen, size), MEASURED) if lens else (seen, 1)
    centred = page / layout.page_mm - 0.5
    if np.linalg.eigvalsh(np.cov(centred.T))[0] < NARROWEST_SPREAD**2:
        return None
    homography, _ = cv2.findHomography(centred, (seen - np.divide(size, 2)) * 2 / np.hypot(*size))
    if homography is None:
        return None
    if in_hand:
        return Registration(fit_bow(page, seen, layout.page_mm, size, doubt * BARREL), lens)

    def misfit(parameters: np.ndarray) -> np.ndarray:
        error = Plane(layout.page_mm, size, parameters).project(page) - seen
        return np.concatenate([error.ravel(), parameters[8:] / (doubt * LENS_PRIOR)])

    from scipy.optimize import least_squares  # It takes too long to load before the window.

    start = np.concatenate([homography.ravel()[:8], np.zeros(4)])
    fit = least_squares(misfit, start, loss="soft_l1", f_scale=0.7, max_nfev=25, ftol=1e-5)
    plane, per_mm = Plane(layout.page_mm, size, fit.x), markers.side / layout.marker_mm
    if np.percentile(np.linalg.norm(plane.project(page) - seen, axis=1), 75) > BENT_MM * per_mm:
        bow = fit_bow(page, seen, layout.page_mm, size, doubt * BARREL)
        # The fitted lens has explained some of a bow by a bulge, unless it truly has a strong one.
        flat = start if np.median(np.abs(misfit(start))) < 3 * per_mm else fit.x
        unexplained = np.linalg.norm(Plane(layout.page_mm, size, flat).project(page) - seen)
        if np.linalg.norm(bow.project(page) - seen) < BOW_RESIDUE * unexplained:
            return Registration(bow, lens)
    return Registration(plane, lens)
