"""Telling paint from print."""

import cv2
import numpy as np

from ..synthesis.masks import disc, regions_touching
from .canvas import Canvas

FAINT, CLEAR = 10, 20
"""Levels of difference from the print. A faint mark counts where it joins a clear one."""
SMALLEST_MARK_MM2 = 1.0
LARGEST_GAP_MM2 = 120.0


def strongest_channel(image: np.ndarray) -> np.ndarray:
    red, green, blue = cv2.split(image)
    return cv2.max(cv2.max(red, green), blue)


def expected_print(canvas: Canvas, gain: np.ndarray) -> np.ndarray:
    """(H, W, 3): the bare sheet as this printer draws it."""
    table = (255 - (255 - np.arange(256))[:, None] * gain).clip(0, 255).round().astype(np.uint8)
    return cv2.LUT(cv2.cvtColor(canvas.print, cv2.COLOR_GRAY2RGB), table[None])


def departure(view: np.ndarray, expected: np.ndarray, per_mm: float) -> np.ndarray:
    """(H, W) levels by which a view differs from another, forgiving blur and slight shifts."""
    slack = np.ones((2 * max(1, round(0.4 * per_mm)) + 1,) * 2, np.uint8)
    soft, known = (cv2.GaussianBlur(i, (0, 0), 0.35 * per_mm) for i in (view, expected))
    above = cv2.subtract(soft, cv2.dilate(known, slack))
    below = cv2.subtract(cv2.erode(known, slack), soft)
    return cv2.add(strongest_channel(above), strongest_channel(below))


def painted_mask(picture: np.ndarray, printed: np.ndarray, per_mm: float) -> np.ndarray:
    """(H, W): 255 where the picture holds paint. Small gaps between strokes belong to it."""
    score = departure(picture, printed, per_mm)
    mask = cv2.compare(score, np.array(float(FAINT)), cv2.CMP_GT)
    mask = regions_touching(mask, score > CLEAR, SMALLEST_MARK_MM2 * per_mm**2)
    mask = cv2.morphologyEx(mask, cv2.MORPH_CLOSE, disc(0.7 * per_mm))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(cv2.bitwise_not(mask), connectivity=4)
    mask[
        (stats[:, cv2.CC_STAT_AREA] < LARGEST_GAP_MM2 * per_mm**2)[np.asarray(labels, np.int32)]
    ] = 255
    # Blur spreads a strong colour over the paper beside it. Its true edge is at half strength.
    reach = disc(0.9 * per_mm)
    mask[(cv2.erode(mask, reach) == 0) & (score < cv2.dilate(score, reach) * 0.45)] = 0
    return mask
