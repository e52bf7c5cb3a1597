"""Following paper that is not flat, by whatever in view can be matched to the known sheet."""

import cv2
import numpy as np

from ...synthesis.motion.flow import grey
from .canvas import Canvas

PROBE_MM, WINDOW_MM, BUMP_MM = 8.0, 10.0, 28.0
ROUGHNESS, USUAL_MM = 3.0, (0.15, 0.9)
"""Buckling is expected to move a point by the first times what it moves the markers, within the
second. That holds the field still where nothing matches, and lets it follow rough paper."""
RIPPLES, SWELL = 0.2, 0.35
"""The shares of that variance for each bump alone, and together with its neighbours."""
LEAST_LIKENESS = 0.7
FLAT_MM, LEAST_CHANGE_MM = 0.15, 0.05
"""A sheet counts as flat until some point is this far out: there the markers alone are surer."""
FIELD_STEP = 16
WORKING_PER_MM = 3.0


def _texture(image: np.ndarray, per_mm: float) -> np.ndarray:
    """Grey detail at even contrast, so that a print under a wash still matches the bare one."""
    plain = cv2.GaussianBlur(image, (5, 5), 0.35 * per_mm).astype(np.float32)
    wide = (round(5 * per_mm) | 1,) * 2
    detail = plain - cv2.blur(plain, wide)
    return detail / cv2.sqrt(cv2.blur(detail * detail, wide).clip(0) + 4)


class Buckling:
    def __init__(self, canvas: Canvas) -> None:
        self._size, self._zoom = canvas.size, min(1.0, WORKING_PER_MM / canvas.per_mm)
        self._per_mm = per_mm = canvas.per_mm * self._zoom
        self._small = width, height = tuple(round(side * self._zoom) for side in canvas.size)
        self._window = round(WINDOW_MM * per_mm) | 1
        edge, step = self._window // 2, round(PROBE_MM * per_mm)
        self._y, self._x = (
            a.ravel() for a in np.mgrid[edge : height - edge : step, edge : width - edge : step]
        )
        self._in_ring = cv2.resize(canvas.inside, self._small)[self._y, self._x] == 0
        self._probe_basis = self._basis(self._x, self._y)
        axes = [
            (np.arange(n) + 0.5) * side / n - 0.5
            for side in self._small
            for n in [side // FIELD_STEP]
        ]
        self._field_shape = len(axes[1]), len(axes[0]), 2
        self._field_basis = self._basis(*(axis.ravel() for axis in np.meshgrid(*axes)))
        self._stiffness = np.kron(np.eye(2), np.linalg.inv(self._kinship()))
        self._weights = np.zeros((self._probe_basis.shape[1], 2))

    def _basis(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        spacing = BUMP_MM * self._per_mm
        across, down = (
            np.exp(
                -0.5 * ((t[:, None] - np.arange(0, side + spacing, spacing)) / (0.9 * spacing)) ** 2
            )
            for t, side in zip((x, y), self._small, strict=True)
        )
        return (down[:, :, None] * across[:, None, :]).reshape(len(x), -1)

    def _kinship(self) -> np.ndarray:
        """The bumps' covariance. Much of a buckle is broader than one of them."""
        spacing = BUMP_MM * self._per_mm
        axes = (np.arange(0, side + spacing, spacing) / spacing for side in self._small)
        across, down = (np.exp(-0.5 * np.subtract.outer(each, each) ** 2) for each in axes)
        broad = np.kron(down, across)
        return RIPPLES * np.eye(len(broad)) + SWELL * broad

    def field(self) -> np.ndarray:
        """(H, W, 2) float32: how far each canvas pixel lies from where flat paper would put it."""
        coarse = (self._field_basis @ self._weights / self._zoom).reshape(self._field_shape)
        return cv2.resize(coarse.astype(np.float32), self._size)

    def refine(self, view: np.ndarray, known: np.ndarray) -> bool:
        """Improve the field from a view that was rectified with it. Returns whether it moved."""
        there, here = (
            _texture(
                cv2.resize(grey(image), self._small, interpolation=cv2.INTER_AREA), self._per_mm
            )
            for image in (known, view)
        )
        window, at = (self._window, self._window), (self._y, self._x)
        probes = np.column_stack([self._x, self._y]).astype(np.float32)
        levels = [cv2.addWeighted(t, 40, t, 0, 128, dtype=cv2.CV_8U) for t in (there, here)]
        stop = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 6, 0.03)
        found, tracked, error = cv2.calcOpticalFlowPyrLK(
            levels[0], levels[1], probes, probes.copy(), winSize=window, maxLevel=1, criteria=stop
        )
        shift = found.reshape(-1, 2) - probes
        dx, dy = (cv2.Sobel(there, -1, *order, scale=1 / 8) for order in [(1, 0), (0, 1)])
        xx, xy, yy, power = (cv2.blur(t, window)[at] for t in (dx * dx, dx * dy, dy * dy, there**2))
        # For Gaussian detail, the mean absolute difference gives the correlation.
        unlike = np.pi / 4 * (np.nan_to_num(error.ravel()).clip(0, 255) / 40) ** 2 / (power + 1e-3)
        good = (
            (unlike < 1 - LEAST_LIKENESS)
            & (power > 0.15)
            & (np.abs(shift).max(axis=1) < 3 * self._per_mm)
        )
        good &= tracked.ravel() > 0
        if good.sum() < 8:
            return False
        # An edge fixes a shift only across itself, which the structure tensor expresses.
        sure = np.array([xx, xy, yy])[:, good] / ((xx + yy) * (0.02 + unlike))[good]
        basis = self._probe_basis[good]
        wanted, weights = shift[good] + basis @ self._weights, self._weights
        ring = np.linalg.norm(wanted[self._in_ring[good]], axis=1) / self._per_mm
        usual = np.clip(ROUGHNESS * np.median(ring), *USUAL_MM) if len(ring) else USUAL_MM[0]
        prior = self._stiffness / (usual * self._per_mm) ** 2
        trust = np.ones(len(basis))
        for _ in range(3):
            a, b, c = (basis.T * (s * trust) for s in sure)
            cross = b @ basis
            normal = np.block([[a @ basis, cross], [cross, c @ basis]]) + prior
            pull = np.concatenate(
                [a @ wanted[:, 0] + b @ wanted[:, 1], b @ wanted[:, 0] + c @ wanted[:, 1]]
            )
            weights = np.linalg.solve(normal, pull).reshape(2, -1).T
            u, v = (wanted - basis @ weights).T
            trust = 1 / (1 + (sure[0] * u * u + 2 * sure[1] * u * v + sure[2] * v * v) / 2)
        change = np.abs(self._probe_basis @ (weights - self._weights)).max() / self._per_mm
        moved = change > (LEAST_CHANGE_MM if self._weights.any() else FLAT_MM)
        self._weights = weights if moved else self._weights
        return bool(moved)
