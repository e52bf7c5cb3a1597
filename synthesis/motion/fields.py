"""Smooth correspondences. A field is (h, w, 2) float32: each pixel's shift into another picture.

A pose is a (2, 3) matrix that takes a pixel's position to its position in the other picture.
"""

import cv2
import numpy as np

from ..jit import kernel
from .flow import pixel_grid, remap, warp

STILL = np.eye(2, 3)


def median(values: np.ndarray) -> np.ndarray:
    """Along the last axis. NumPy's own takes several times as long on short rows."""
    return np.sort(values)[..., values.shape[-1] // 2]


def _plain(values: np.ndarray) -> np.ndarray:
    """In the one layout that the kernels here are compiled for."""
    return np.ascontiguousarray(values, np.float32)


@kernel
def _weighted(field: np.ndarray, weight: np.ndarray) -> np.ndarray:
    result = np.empty_like(field)
    pairs, shares, out = field.reshape(-1), weight.reshape(-1), result.reshape(-1)
    for n in range(len(shares)):
        out[2 * n], out[2 * n + 1] = pairs[2 * n] * shares[n], pairs[2 * n + 1] * shares[n]
    return result


def weighted(values: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """NumPy is slow to broadcast along a short last axis."""
    if values.shape == (*weight.shape, 2):
        return _weighted(_plain(values), _plain(weight))
    return values * (weight if values.ndim == 2 else cv2.merge([weight] * values.shape[2]))


@kernel
def _length(field: np.ndarray) -> np.ndarray:
    result = np.empty(field.shape[:2], np.float32)
    pairs, out = field.reshape(-1), result.reshape(-1)
    for n in range(len(out)):
        out[n] = np.sqrt(pairs[2 * n] * pairs[2 * n] + pairs[2 * n + 1] * pairs[2 * n + 1])
    return result


def length(field: np.ndarray) -> np.ndarray:
    return _length(_plain(field))


def field_of(pose: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return cv2.transform(pixel_grid(*shape[:2]), pose - STILL)


def chained(first: np.ndarray, then: np.ndarray) -> np.ndarray:
    return first + warp(then, first)


def moved(field: np.ndarray, pose: np.ndarray, flow: np.ndarray) -> np.ndarray:
    """A field, one flow later. What enters at the edge continues the field's pose."""
    bend, places = field - field_of(pose, flow.shape), flow + pixel_grid(*flow.shape[:2])
    return flow + cv2.transform(places, pose - STILL) + remap(bend, places)


def resized(field: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    zoom = np.diag(np.divide(size, field.shape[1::-1]))
    return cv2.resize(cv2.transform(field, zoom), size)


def spread(values: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Each value as far as its weight says, from 0 to 1, and else the mean of those around it."""

    def filled(total: np.ndarray, weight: np.ndarray) -> np.ndarray:
        if min(weight.shape) <= 2:
            mean = total.sum((0, 1)) / max(float(weight.sum()), 1e-9)
            return total + weighted(np.full_like(total, mean), 1 - weight)
        coarse_total, coarse_weight = cv2.pyrDown(total), cv2.pyrDown(weight)
        gain = np.minimum(np.float32(2), 1 / np.maximum(coarse_weight, np.float32(1e-6)))
        coarse = filled(weighted(coarse_total, gain), coarse_weight * gain)
        return total + weighted(cv2.pyrUp(coarse, dstsize=weight.shape[::-1]), 1 - weight)

    return filled(weighted(values, weight), weight)


def similarity(here: np.ndarray, there: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The turn, zoom and shift that best take (N, 2) points to others, as a pose."""
    a, b = (points[:, 0] + 1j * points[:, 1].astype(float) for points in (here, there))
    weights = weights / weights.sum()
    middle_a, middle_b = weights @ a, weights @ b
    a, b = a - middle_a, b - middle_b
    turn = (weights @ (b * a.conj()) + 1e-6) / (weights @ np.abs(a) ** 2 + 1e-6)
    shift = middle_b - turn * middle_a
    return np.array([[turn.real, -turn.imag, shift.real], [turn.imag, turn.real, shift.imag]])


@kernel
def _fitted(field: np.ndarray, weight: np.ndarray, outlier: float, rounds: int) -> np.ndarray:
    turn, shift = 1 + 0j, 0j
    for round_ in range(rounds):
        total = inertia = 0.0
        ours = theirs = product = 0j
        for y in range(1, len(weight), 3):
            for x in range(1, weight.shape[1], 3):
                a, share = complex(x, y), weight[y, x] + 1e-9
                b = a + complex(field[y, x, 0], field[y, x, 1])
                if round_:
                    gap = turn * a + shift - b
                    share /= (1 + (gap.real**2 + gap.imag**2) / outlier**2) ** 2
                total, ours, theirs = total + share, ours + share * a, theirs + share * b
                inertia, product = (
                    inertia + share * (x * x + y * y),
                    product + share * b * a.conjugate(),
                )
        ours, theirs = ours / total, theirs / total
        turn = product / total - theirs * ours.conjugate() + 1e-6
        turn /= inertia / total - abs(ours) ** 2 + 1e-6
        shift = theirs - turn * ours
    return np.array([[turn.real, -turn.imag, shift.real], [turn.imag, turn.real, shift.imag]])


def pose_of(field: np.ndarray, weight: np.ndarray, outlier: float = 0.0) -> np.ndarray:
    """The pose nearest to a field. Shifts that stray by more than `outlier` count for less."""
    return _fitted(field, weight.astype(np.float32, copy=False), outlier, 4 if outlier else 1)


def zoom_of(pose: np.ndarray) -> float:
    return float(np.hypot(pose[0, 0], pose[1, 0]))


def inverted(field: np.ndarray, pose: np.ndarray) -> np.ndarray:
    """The field from the other picture back to this one. `pose` is near to the field."""
    back, grid = cv2.invertAffineTransform(pose), pixel_grid(*field.shape[:2])
    bend, places = field - field_of(pose, field.shape), cv2.transform(grid, back)
    for _ in range(12):
        better = cv2.transform(grid - remap(bend, places), back)
        places = cv2.addWeighted(places, 0.5, better, 0.5, 0)
    return places - grid


def strain(field: np.ndarray, zoom: float) -> np.ndarray:
    """(h, w): how many times over paint is stretched or squeezed. It is huge in a fold."""
    xx, yx = cv2.split(cv2.Sobel(field, -1, 1, 0, scale=1 / 8, borderType=cv2.BORDER_REPLICATE))
    xy, yy = cv2.split(cv2.Sobel(field, -1, 0, 1, scale=1 / 8, borderType=cv2.BORDER_REPLICATE))
    even, uneven = cv2.magnitude(xx + yy + 2, yx - xy), cv2.magnitude(xx - yy, yx + xy)
    most, least = (even + uneven) / (2 * zoom), (even - uneven) / (2 * zoom)
    return np.maximum(most, 1 / np.maximum(least, np.float32(0.1)))


def beyond(shifts: np.ndarray, slack: float | np.ndarray) -> np.ndarray:
    """(..., 2): as much of each shift as is longer than the slack."""
    return shifts * (1 - slack / (np.linalg.norm(shifts, axis=-1, keepdims=True) + 1e-9)).clip(0)


def scattered(at: np.ndarray, known: np.ndarray, shifts: np.ndarray, reach: float) -> np.ndarray:
    """(N, 2) shifts, from those at a few `known` points. Far beyond their `reach`, they are 0."""
    at, known = _plain(at / reach), _plain(known / reach)
    x, y = (np.subtract.outer(at[:, axis], known[:, axis]) for axis in (0, 1))
    near = 1 / (1 + x * x + y * y)
    near = near * near * near
    return near @ _plain(shifts) / (near.sum(axis=1, keepdims=True) + np.float32(0.05))
