"""Maps of levels."""

import cv2
import numpy as np


def ramp(values: np.ndarray, low: float, high: float) -> np.ndarray:
    """Float32, from 0 at `low` to 1 at `high`. They may come in either order."""
    scaled = (values - np.float32(low)) * np.float32(1 / (high - low))
    return np.minimum(np.maximum(scaled, 0, out=scaled), 1, out=scaled)


def box(values: np.ndarray, side: int) -> np.ndarray:
    return cv2.boxFilter(values, cv2.CV_32F, (side, side))
