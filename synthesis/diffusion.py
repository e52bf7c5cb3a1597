"""Filling holes smoothly from their surroundings."""

import cv2
import numpy as np


def diffuse(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """(H, W, n) float32, kept where `known` is true and elsewhere filled by push and pull."""
    if known.all() or not known.any():
        return values
    weight, (height, width) = known.astype(np.float32), known.shape
    share = cv2.pyrDown(weight)
    total = cv2.pyrDown(values * weight[..., None]).reshape(*share.shape, -1)
    coarse = diffuse(total / np.maximum(share, 1e-9)[..., None], share > 1e-9)
    filled = cv2.resize(coarse, (width, height)).reshape(values.shape)
    return np.where(known[..., None], values, filled)
