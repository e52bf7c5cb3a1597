"""Simulated artwork in media that filter light, as it would look on white paper."""

import cv2
import numpy as np

from ..media.errors import WetpaintError
from ..media.pictures.images import size_of
from .artist import palette

MEDIA = ("oil", "watercolour", "pencil")


def check_medium(name: str) -> str:
    if name not in MEDIA:
        raise WetpaintError(f'There is no medium "{name}": choose {", ".join(MEDIA)}.')
    return name


def _noise(rng: np.random.Generator, size: tuple[int, int], cell: float) -> np.ndarray:
    coarse = rng.standard_normal((round(size[1] / cell) + 2, round(size[0] / cell) + 2), np.float32)
    return cv2.resize(coarse, size, interpolation=cv2.INTER_CUBIC)


def watercolour(frame: np.ndarray, seed: int = 0) -> np.ndarray:
    return washes(palette(frame), 0.6, seed)


def washes(colours: np.ndarray, density: float, seed: int = 0) -> np.ndarray:
    """Flat ones with wandering, darkened edges. Pigment settles in the paper's grain."""
    rng, size = np.random.default_rng(seed), size_of(colours)
    unit = max(size) / 640
    flat = cv2.medianBlur(colours, 2 * round(3 * unit) + 1)
    x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in size))
    x, y = (axis + 1.2 * unit * _noise(rng, size, 9 * unit) for axis in (x, y))
    flat = cv2.remap(flat, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)
    rims = cv2.morphologyEx(flat[..., 1] // 32, cv2.MORPH_GRADIENT, np.ones((2, 2), np.uint8))
    load = density + 0.18 * rims.clip(0, 1) + 0.07 * _noise(rng, size, 45 * unit)
    load = load + 0.03 * _noise(rng, size, 2 * unit)
    return (255 * ((flat + np.float32(1)) / 256) ** load[..., None]).astype(np.uint8)


def pencil(frame: np.ndarray, seed: int = 0) -> np.ndarray:
    """Outlines, and hatching that is crossed where the picture is darkest."""
    rng, size = np.random.default_rng(seed), size_of(frame)
    unit, grey = max(size) / 640, cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY) / np.float32(255)
    tone = cv2.GaussianBlur(grey, (0, 0), 1.2 * unit)
    lead = (14 * (cv2.GaussianBlur(grey, (0, 0), 2.4 * unit) - tone) - 0.1).clip(0, 0.7)
    x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) / unit for side in size))
    for across, darkest in ((x + y, 0.5), (x - 0.6 * y, 0.28)):
        lines = np.sin(0.8 * across + 1.3 * _noise(rng, size, 22 * unit)).clip(0) ** 3
        lead = lead + lines * (3 * (darkest - tone)).clip(0, 0.45)
    lead = (lead * (1 + 0.2 * _noise(rng, size, 1.5 * unit))).clip(0, 0.85)
    return (255 - lead[..., None] * np.array([225, 220, 205])).astype(np.uint8)
