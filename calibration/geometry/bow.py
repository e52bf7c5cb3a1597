"""The shape in space of a sheet that is not flat, from its ring of markers.

Paper bends freely and hardly stretches. So one smooth depth explains both coordinates of every
corner, and that fixes the middle of the page far better than a warp in the photo's plane.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import Size

POWERS = np.array([(i, j) for i in range(5) for j in range(5) if 1 <= i + j <= 4])
"""Of x and y. Higher ones are not fixed by the ring."""
USUAL_MM = np.outer(0.5 ** np.abs(POWERS.sum(axis=1) - 2), [1.5, 1.5, 20])
"""How far each term is expected to move the page's edge: along x, along y and in depth."""
USUAL_MM[POWERS.sum(axis=1) == 1, 2] = 0  # A slope is the pose's.
FOCAL, FOCAL_SPREAD = 1.4, 0.4
"""A webcam's or a phone's focal length in half diagonals, and the spread of its logarithm."""
BARREL = 0.06
"""The share by which a lens that was not measured is expected to move the photo's corners."""
CORNER_NOISE = 0.5
"""In pixels."""
POSE, CAMERA = 6, 8
"""So many parameters are the turn and the place, and with them the focal length and the barrel."""
NUDGE = 1e-6


def _terms(points_mm: np.ndarray, page_mm: tuple[float, float]) -> np.ndarray:
    # Beyond the page a polynomial would run wild.
    across, down = (
        np.vander(t, 5, increasing=True) for t in (2 * points_mm / page_mm - 1).clip(-1, 1).T
    )
    return across[:, POWERS[:, 0]] * down[:, POWERS[:, 1]]


@dataclass(frozen=True, eq=False)
class Bow:
    page_mm: tuple[float, float]
    photo_size: Size
    barrel: float
    """How much of it is expected."""
    parameters: np.ndarray
    """The camera's, and then the shape's. Beyond the pose, each is in units of its usual size."""

    def in_space(self, points_mm: np.ndarray, terms: np.ndarray) -> np.ndarray:
        """(N, 3) millimetres from the page's middle."""
        points = terms @ (self.parameters[CAMERA:].reshape(-1, 3) * USUAL_MM)
        points[:, :2] += points_mm - np.divide(self.page_mm, 2)
        return points

    def photograph(self, points: np.ndarray, camera: np.ndarray) -> np.ndarray:
        # A longer lens stands further back, so that the fit can try one and keep the sheet's size.
        zoom = np.exp(FOCAL_SPREAD * camera[POSE])
        seen = points @ cv2.Rodrigues(camera[:3])[0].T + camera[3:POSE] * (1, 1, zoom)
        flat = FOCAL * zoom * seen[:, :2] / seen[:, 2:]
        flat *= 1 + self.barrel * camera[POSE + 1] * (flat**2).sum(axis=1, keepdims=True)
        return flat * np.hypot(*self.photo_size) / 2 + np.divide(self.photo_size, 2)

    def project(self, points_mm: np.ndarray) -> np.ndarray:
        """(..., 2) page millimetres to (..., 2) photo pixels."""
        listed = points_mm.reshape(-1, 2)
        points = self.in_space(listed, _terms(listed, self.page_mm))
        return self.photograph(points, self.parameters[:CAMERA]).reshape(points_mm.shape)


def fit_bow(
    page: np.ndarray, seen: np.ndarray, page_mm: tuple[float, float], size: Size, barrel: float
) -> Bow:
    """From (N, 2) places on the page, and where the photo shows them."""
    from scipy.optimize import least_squares  # It takes too long to load before the window.

    terms, prior = _terms(page, page_mm), CORNER_NOISE * np.eye(CAMERA + USUAL_MM.size)[POSE:]

    def misfit(parameters: np.ndarray) -> np.ndarray:
        bow = Bow(page_mm, size, barrel, parameters)
        error = bow.photograph(bow.in_space(page, terms), parameters[:CAMERA]) - seen
        return np.concatenate([error.ravel(), prior @ parameters])

    def jacobian(parameters: np.ndarray) -> np.ndarray:
        """All of the shape acts through a point's three coordinates, which saves most trials."""
        bow, camera = Bow(page_mm, size, barrel, parameters), parameters[:CAMERA]
        points = bow.in_space(page, terms)
        trials = [bow.photograph(points, camera + step) for step in NUDGE * np.eye(CAMERA)]
        trials += [bow.photograph(points + step, camera) for step in NUDGE * np.eye(3)]
        slopes = (np.dstack(trials) - bow.photograph(points, camera)[..., None]) / NUDGE
        shape = slopes[:, :, None, CAMERA:] * (terms[..., None] * USUAL_MM)[:, None]
        rows = [part.reshape(seen.size, -1) for part in (slopes[..., :CAMERA], shape)]
        return np.vstack([np.hstack(rows), prior])

    flat = np.column_stack([page - np.divide(page_mm, 2), np.zeros(len(page))])
    rays = (seen - np.divide(size, 2)) / (FOCAL * np.hypot(*size) / 2)
    _, turn, place = cv2.solvePnP(flat, rays, np.eye(3), np.zeros(4), flags=cv2.SOLVEPNP_SQPNP)
    start = np.concatenate([turn.ravel(), place.ravel(), np.zeros(len(prior))])
    fit = least_squares(
        misfit,
        start,
        jacobian,  # pyright: ignore[reportArgumentType]
        loss="soft_l1",
        x_scale="jac",
        max_nfev=30,
        ftol=1e-3,
    )
    return Bow(page_mm, size, barrel, fit.x)
