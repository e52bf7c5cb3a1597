"""The map from millimetres on the page to pixels in a photo."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import Size
from ..sheet.layout import Layout
from .lens import Lens
from .markers import Markers, page_corners

NARROWEST_SPREAD = 0.08
"""Markers along one edge alone say nothing about the far side. As a share of the page."""
LENS_PRIOR = np.array([0.5, 0.08, 0.02, 0.02])
"""How far k1, k2 and the lens's centre (in half diagonals) are expected to lie from zero."""
BENT_MM = 0.5
"""A sheet whose markers lie further than this from where flat paper puts them is bent."""
BOW_RESIDUE = 0.3
"""A bow leaves less than this share of the markers' misfit. Wet paper's ripples leave more, and
a bow that was fitted to them would be wrong inside the ring."""
BENDS = np.array([(i, j) for i in range(5) for j in range(5) if min(i, j) <= 1])
"""Powers of x and y. These are the bends that a ring of markers fixes inside itself too."""


def _bend_terms(page: np.ndarray) -> np.ndarray:
    # Beyond the page a polynomial would run wild.
    across, down = (
        np.vander(t, 5, increasing=True) for t in (2 * page).clip(-1, 1).reshape(-1, 2).T
    )
    return (across[:, BENDS[:, 0]] * down[:, BENDS[:, 1]]).reshape(*page.shape[:-1], -1)


@dataclass(frozen=True, eq=False)
class Registration:
    """A homography followed by radial lens distortion, in coordinates scaled to about one."""

    page_mm: tuple[float, float]
    photo_size: Size
    parameters: np.ndarray
    """(12,): eight of the homography, then k1, k2 and the lens's centre."""
    lens: Lens | None = None
    """A measured lens, which bends the result further."""
    bend: np.ndarray | None = None
    """(len(BENDS), 2): the pixels that each term adds, for a sheet that is not flat."""

    def project(self, points_mm: np.ndarray) -> np.ndarray:
        """(..., 2) page millimetres to (..., 2) photo pixels."""
        p = self.parameters
        page = points_mm / self.page_mm - 0.5
        u, v = page[..., 0], page[..., 1]
        flat = np.stack([p[0] * u + p[1] * v + p[2], p[3] * u + p[4] * v + p[5]], axis=-1)
        flat = flat / (p[6] * u + p[7] * v + 1)[..., None] - p[10:12]
        radius2 = (flat**2).sum(axis=-1, keepdims=True)
        bent = flat * (1 + p[8] * radius2 + p[9] * radius2**2) + p[10:12]
        pixels = bent * np.hypot(*self.photo_size) / 2 + np.divide(self.photo_size, 2)
        if self.bend is not None:
            pixels = pixels + _bend_terms(page) @ self.bend
        return self.lens.bend(pixels, self.photo_size) if self.lens else pixels


def register(
    layout: Layout, markers: Markers, size: Size, lens: Lens | None = None
) -> Registration | None:
    """Fit pose and lens to a sheet's markers. None if they are too bunched to fix the pose."""
    page, seen = page_corners(layout, markers).reshape(-1, 2), markers.corners.reshape(-1, 2)
    lens = lens if lens and lens.fits(size) else None
    seen, prior = (lens.straighten(seen, size), LENS_PRIOR / 200) if lens else (seen, LENS_PRIOR)
    centred = page / layout.page_mm - 0.5
    if np.linalg.eigvalsh(np.cov(centred.T))[0] < NARROWEST_SPREAD**2:
        return None
    homography, _ = cv2.findHomography(centred, (seen - np.divide(size, 2)) * 2 / np.hypot(*size))
    if homography is None:
        return None

    def misfit(parameters: np.ndarray) -> np.ndarray:
        error = Registration(layout.page_mm, size, parameters).project(page) - seen
        return np.concatenate([error.ravel(), parameters[8:] / prior])

    from scipy.optimize import least_squares  # It takes too long to load before the window.

    start = np.concatenate([homography.ravel()[:8], np.zeros(4)])
    fit = least_squares(misfit, start, loss="soft_l1", f_scale=0.7, max_nfev=25, ftol=1e-5)
    per_mm = markers.side / layout.marker_mm
    left = seen - Registration(layout.page_mm, size, fit.x).project(page)
    if np.percentile(np.linalg.norm(left, axis=1), 75) > BENT_MM * per_mm:
        # A lens would explain a bow by a bulge, which is wrong in the middle of the page.
        flat = start if np.median(np.abs(misfit(start))) < 3 * per_mm else fit.x
        terms = _bend_terms(centred)
        left = seen - Registration(layout.page_mm, size, flat).project(page)
        bend = np.linalg.solve(terms.T @ terms + 1e-4 * np.eye(len(BENDS)), terms.T @ left)
        if np.linalg.norm(left - terms @ bend) < BOW_RESIDUE * np.linalg.norm(left):
            return Registration(layout.page_mm, size, flat, lens, bend)
    return Registration(layout.page_mm, size, fit.x, lens)
