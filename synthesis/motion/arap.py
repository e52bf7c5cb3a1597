"""As-rigid-as-possible image registration (Sýkora et al., 2009): push by block matching, then
regularise. It always starts from the keyframe, so it cannot drift and has no cut to recover from.
"""

import cv2
import numpy as np

from ..jit import PATCH, WORST, clamp, kernel, nearest, patch_error

SPACING = 8
REACH = 3
ROUNDS = 3
INERTIA = 0.12
"""Levels of error that a pixel of movement must earn, so that featureless blocks stay put."""


def rest_grid(height: int, width: int) -> np.ndarray:
    """(rows, columns, 2) float32 points from corner to corner of an image."""
    axes = [np.linspace(0, side - 1, max(2, round(side / SPACING) + 1)) for side in (width, height)]
    return np.dstack(np.meshgrid(*axes)).astype(np.float32)


@kernel
def match_blocks(
    key: np.ndarray, frame: np.ndarray, rest: np.ndarray, points: np.ndarray, reach: int
) -> np.ndarray:
    """For each (rows, columns, 2) point, the best place nearby for its block of the keyframe.

    Returns (rows, columns, 4): x, y, the error there, and how distinct that minimum is.
    """
    found = np.empty((rest.shape[0], rest.shape[1], 4), np.float32)
    for i in range(rest.shape[0]):
        for j in range(rest.shape[1]):
            x = clamp(nearest(rest[i, j, 0]), key.shape[1])
            y = clamp(nearest(rest[i, j, 1]), key.shape[0])
            dx, dy = points[i, j, 0] - rest[i, j, 0], points[i, j, 1] - rest[i, j, 1]
            best, error, best_u, best_v, total, count = WORST, WORST, dx, dy, 0.0, 0
            for v in range(nearest(dy) - reach, nearest(dy) + reach + 1):
                for u in range(nearest(dx) - reach, nearest(dx) + reach + 1):
                    here = patch_error(key, frame, x, y, u, v)
                    if here < WORST:
                        total, count = total + here, count + 1
                    cost = here + INERTIA * (abs(u - dx) + abs(v - dy))
                    if cost < best:
                        best, error, best_u, best_v = cost, here, u, v
            found[i, j, 0], found[i, j, 1] = rest[i, j, 0] + best_u, rest[i, j, 1] + best_v
            found[i, j, 2] = error
            found[i, j, 3] = max(0.0, total / count - error) / (error + 3) if count else 0.0
    return found


@kernel
def regularise(
    rest: np.ndarray, goals: np.ndarray, trust: np.ndarray, stiffness: np.ndarray, steps: int
) -> np.ndarray:
    """Pull each point towards its goal by `trust`, and towards where the best rigid motion of
    each of its squares puts it by that square's (rows - 1, columns - 1) `stiffness`."""
    points, (rows, columns) = goals.copy(), trust.shape
    for _ in range(steps):
        sums, weights = goals * trust.reshape(rows, columns, 1), trust.copy()
        for i in range(rows - 1):
            for j in range(columns - 1):
                rx = ry = px = py = cos = sin = 0.0
                for k in range(4):
                    a, b = i + k // 2, j + k % 2
                    rx, ry = rx + rest[a, b, 0] / 4, ry + rest[a, b, 1] / 4
                    px, py = px + points[a, b, 0] / 4, py + points[a, b, 1] / 4
                for k in range(4):
                    a, b = i + k // 2, j + k % 2
                    u, v = rest[a, b, 0] - rx, rest[a, b, 1] - ry
                    cos += u * (points[a, b, 0] - px) + v * (points[a, b, 1] - py)
                    sin += u * (points[a, b, 1] - py) - v * (points[a, b, 0] - px)
                length = np.sqrt(cos * cos + sin * sin) + 1e-9
                cos, sin = cos / length, sin / length
                for k in range(4):
                    a, b = i + k // 2, j + k % 2
                    u, v = rest[a, b, 0] - rx, rest[a, b, 1] - ry
                    sums[a, b, 0] += stiffness[i, j] * (px + cos * u - sin * v)
                    sums[a, b, 1] += stiffness[i, j] * (py + sin * u + cos * v)
                    weights[a, b] += stiffness[i, j]
        points = sums / weights.reshape(rows, columns, 1)
    return points


def pyramid(image: np.ndarray) -> list[np.ndarray]:
    levels = [cv2.blur(image, (3, 3))]
    while len(levels) < 4 and min(levels[-1].shape[:2]) >= 4 * PATCH:
        levels.append(cv2.pyrDown(levels[-1]))
    return levels


def register(
    key: list[np.ndarray], frame: list[np.ndarray], rest: np.ndarray, stiffness: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Where the keyframe's grid lies in the frame, and each point's error, from their pyramids."""
    points = rest
    for level in reversed(range(len(key))):
        scale = np.float32(2**level)
        for turn in range(ROUNDS if level else 2):
            reach = REACH if level and not turn else 1
            found = match_blocks(key[level], frame[level], rest / scale, points / scale, reach)
            trust = np.minimum(found[..., 3], 1) + np.float32(0.01)
            points = regularise(rest, found[..., :2] * scale, trust * 3 / scale, stiffness, 5)
    return points, match_blocks(key[0], frame[0], rest, points, 1)[..., 2]
