"""A face's regions: its outline up to the hair, its skin, and its parts."""

import cv2
import numpy as np

from ...synthesis.motion.flow import remap
from .landmarks import BROWS, EYES, JAW, LIPS, MOUTH, centre_of, width_of

RAYS = np.radians([25, 47, 68, 90, 112, 133, 155])
REACHES = np.linspace(0.55, 1.2, 27)
"""Along each ray across the forehead, as shares of a usual hairline."""
FIXED_POINT = 4


def _rays(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Their origin, and (7, 2) steps to a usual hairline, from the picture's right to its left."""
    across = (points[16] - points[0]) / 2
    up = np.array([across[1], -across[0]]) * 0.62 * width_of(points) / np.linalg.norm(across)
    origin = 0.5 * (points[0] + across) + 0.5 * points[27]
    return origin, np.outer(np.cos(RAYS), across * 1.05) + np.outer(np.sin(RAYS), up)


def hairline(points: np.ndarray, reaches: np.ndarray) -> np.ndarray:
    origin, steps = _rays(points)
    return origin + steps * reaches[:, None]


def skin_likeness(image: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(H, W) float32 from 0 to 1 for colours like the cheeks' and the brow's, and their mean."""
    ends = points[[2, 14, 4, 12, 30, 21, 22]], points[[31, 35, 48, 54, 27, 22, 21]]
    places = np.linspace(ends[0], ends[1], 8)[2:-1].astype(np.float32)
    above = hairline(points, np.full(len(RAYS), 0.55))[None].astype(np.float32)
    above[0, [0, 1, -2, -1]] = above[0, 3]
    places = np.concatenate([places, above])
    plain = cv2.cvtColor(image, cv2.COLOR_RGB2YCrCb)
    samples = remap(plain, places).reshape(-1, 3).astype(float)
    mean = np.median(samples, axis=0)
    spread = 1.5 * np.median(np.abs(samples - mean), axis=0)
    spread = np.maximum(spread, (0.17 * mean[0] + 2, 3.5, 3.5))
    scaled = cv2.transform(
        plain.astype(np.float32), np.column_stack([np.diag(1 / spread), -mean / spread])
    )
    distance = cv2.transform(scaled * scaled, np.ones((1, 3)))
    return (1.7 - distance / 8).clip(0, 1), remap(image, places).mean(axis=(0, 1))


def hair_reaches(skin: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(7,): how far the skin goes along each ray."""
    origin, steps = _rays(points)
    along = remap(skin, (origin + REACHES[:, None, None] * steps).astype(np.float32))
    # The best place to cut has skin before it and none after, whatever brows or strands intrude.
    reaches = REACHES[np.argmax(np.cumsum(along - 0.5, axis=0)[4:], axis=0) + 4]
    return np.minimum(reaches, [1.02, 1.08, 1.15, 1.2, 1.15, 1.08, 1.02])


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
