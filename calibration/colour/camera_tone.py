"""Taking back some of the contrast and saturation that a webcam adds to please.

A sheet has no colours to measure those by, and its grey patches cannot tell the camera's curve
from the printer's. But such a camera also sharpens, which the markers do show.
"""

import cv2
import numpy as np

from ...synthesis.motion.flow import grey, remap

SATURATION, CONTRAST = 0.1, 0.15
"""What is assumed of one: the colour that it adds, and the share of a full S in its tone curve."""
HALO = 0.004, 0.018
"""The share by which the paper beside a marker outshines that further off: with JPEG's ringing
alone, and in a camera that plainly sharpens."""
LUMA = np.tile([0.299, 0.587, 0.114], (3, 1))


def halo_around(photo: np.ndarray, corners: np.ndarray) -> float:
    """For the (N, 4, 2) corners of markers."""
    along = np.linspace(0.25, 0.75, 9)[:, None, None, None]
    edges = corners + along * (np.roll(corners, 1, axis=1) - corners)
    outwards = (corners + np.roll(corners, 1, axis=1)) / 2 - corners.mean(axis=1, keepdims=True)
    steps = np.linspace(0, 0.36, 13)[:, None, None, None, None]
    places = (edges + steps * outwards).reshape(len(steps), -1, 2).astype(np.float32)
    levels = remap(grey(photo), places).reshape(len(steps), len(along), -1).mean(axis=1)
    profile = np.median(levels / (levels[-1] + 1e-3), axis=1)
    return float(profile.max() - 1)


def neutral(photo: np.ndarray, halo: float) -> np.ndarray:
    share, tones = np.interp(halo, HALO, (0, 1)), np.linspace(0, 1, 256)
    bent = tones + share * CONTRAST * (tones**2 * (3 - 2 * tones) - tones)
    flat = cv2.LUT(photo, (255 * np.interp(tones, bent, tones)).round().astype(np.uint8))
    return cv2.transform(flat, LUMA + (np.eye(3) - LUMA) / (1 + share * SATURATION))
