"""A face's regions: its outline up to the hair, and its parts."""

import cv2
import numpy as np

from ..people.landmarks import BROWS, EYES, JAW, LIPS, MOUTH, centre_of, width_of

RAYS = np.radians([25, 47, 68, 90, 112, 133, 155])
FIXED_POINT = 4


def _rays(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Their origin, and (7, 2) steps to a usual hairline, from the picture's right to its left."""
    across = (points[16] - points[0]) / 2
    up = np.array([across[1], -across[0]]) * 0.62 * width_of(points) / np.linalg.norm(across)
    origin = 0.5 * (points[0] + across) + 0.5 * points[27]
    return origin, np.outer(np.cos(RAYS), across * 1.05) + np.outer(np.sin(RAYS), up)


def hairline(points: np.ndarray, reaches: np.ndarray) -> np.ndarray:
    """`reaches` are shares of a usual hairline, along each ray."""
    origin, steps = _rays(points)
    return origin + steps * reaches[:, None]


def outline(points: np.ndarray, reaches: np.ndarray, grow: float = 1.0) -> np.ndarray:
    """(24, 2): the jaw, then the hairline, scaled about the middle of the face."""
    centre = centre_of(points)
    return centre + grow * (np.concatenate([points[JAW], hairline(points, reaches)]) - centre)


def fill(image: np.ndarray, polygon: np.ndarray, value: int, rim: float = 0) -> np.ndarray:
    fixed = [(polygon * 2**FIXED_POINT).round().astype(np.int32)]
    cv2.fillPoly(image, fixed, (value,), cv2.LINE_AA, FIXED_POINT)
    if rim >= 1:
        cv2.polylines(image, fixed, True, (value,), round(rim), cv2.LINE_AA, FIXED_POINT)
    return image


def soft(image: np.ndarray, radius: float) -> np.ndarray:
    """A blur whose cost does not grow with its radius."""
    box = (round(radius) | 1,) * 2
    return cv2.blur(cv2.blur(image, box), box)


def parts(shape: tuple[int, ...], points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two soft uint8 maps: the openings of eyes and mouth; and the lips, brows and nose."""
    openings, features, width = (
        np.zeros(shape[:2], np.uint8),
        np.zeros(shape[:2], np.uint8),
        width_of(points),
    )
    for part in (*EYES, MOUTH):
        fill(openings, points[part], 70)
    for part in BROWS:
        fill(features, points[part], 30, 0.03 * width)
    fill(features, points[[27, 31, 33, 35]], 14)
    fill(features, points[LIPS], 50)
    return soft(openings, 0.012 * width), soft(features, 0.025 * width)
