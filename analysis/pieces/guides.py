"""What a search compares: light, colour and the direction of form."""

import cv2
import numpy as np

from ...media.pictures.images import Size, shrink, size_of, within
from ...synthesis.pieces.matching import LUMA, MARGIN, slopes_squared

GUIDE_PIXELS = 640 * 360
"""Pieces are sought at no larger a size, whatever they are drawn at."""
GUIDE_BLUR = 0.5
"""Pixels. Probes are read without interpolation."""
COLOURS = np.eye(4)[[0, 2]] - (*LUMA, 0)
"""Red and blue, each less the light."""
COLOUR_BLUR = 0.6
"""Pixels at a quarter of the size."""
LINE_WIDTH = 7
"""Pixels. Anything narrower that is darker than both its sides is a line."""
FAINTEST_LINE = 8
SUREST_LINE = 90
"""Levels of depth, between which a line is deepened."""
_DEPTHS = np.arange(256)
DEEPENING = ((_DEPTHS - FAINTEST_LINE) * (1 - _DEPTHS / SUREST_LINE)).clip(0).astype(np.uint8)


def guide_size(frame: Size) -> Size:
    return within(frame, GUIDE_PIXELS)


def blurred(values: np.ndarray, sigma: float) -> np.ndarray:
    return cv2.GaussianBlur(values, (2 * round(2 * sigma) + 1,) * 2, sigma)


def halved(picture: np.ndarray) -> np.ndarray:
    width, height = size_of(picture)
    return shrink(picture, (max(1, width // 2), max(1, height // 2)))


def line_depths(light: np.ndarray) -> np.ndarray:
    return cv2.morphologyEx(light, cv2.MORPH_BLACKHAT, np.ones((LINE_WIDTH,) * 2, np.uint8))


def decided(light: np.ndarray) -> np.ndarray:
    """With its faint lines deepened. The network hedges on a line that it has never seen."""
    return cv2.subtract(light, cv2.LUT(line_depths(light), DEEPENING))


def colours_of(picture: np.ndarray) -> np.ndarray:
    """(H, W, 2) float32, at a quarter of the size."""
    small = halved(halved(picture)).astype(np.float32)
    return blurred(cv2.transform(small, COLOURS[:, : picture.shape[2]]), COLOUR_BLUR)


def padded(light: np.ndarray) -> np.ndarray:
    return cv2.copyMakeBorder(light, MARGIN, MARGIN, MARGIN, MARGIN, cv2.BORDER_REPLICATE)


def structure_of(light: np.ndarray) -> np.ndarray:
    """(H, W, 2) at half size: the direction across its lines, and their strength."""
    return slopes_squared(*cv2.spatialGradient(light))
