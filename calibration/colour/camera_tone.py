"""Taking back some of the contrast and saturation that a webcam adds to please."""

import cv2
import numpy as np

SATURATION, CONTRAST = 1.1, 0.15
"""What is assumed of any webcam: a gain on colour, and the share of a full S in its tone curve.

A sheet has no colours to measure these by, and its grey patches cannot tell the camera's curve
from the printer's. Both are mild, so that a faithful camera loses little.
"""
LUMA = np.tile([0.299, 0.587, 0.114], (3, 1))


def neutral(photo: np.ndarray) -> np.ndarray:
    tones = np.linspace(0, 1, 256)
    bent = tones + CONTRAST * (tones**2 * (3 - 2 * tones) - tones)
    flat = cv2.LUT(photo, (255 * np.interp(tones, bent, tones)).round().astype(np.uint8))
    return cv2.transform(flat, LUMA + (np.eye(3) - LUMA) / SATURATION)
