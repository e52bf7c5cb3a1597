"""Telling paint from print."""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of, within
from ...synthesis.masks import Mask, disc, grown, regions_touching, shrunk, where
from ...synthesis.motion.flow import grey

FAINT, CLEAR = 10, 20
"""Levels of difference from the print. A faint mark counts where it joins a clear one."""
LINE, LINE_MM2, WASH, WASH_MM2 = 6, 3.0, 7, 60.0
"""Levels, and the least area, of a faint line and of the colour of a pale wash."""
SMALLEST_MARK_MM2 = 1.0
LARGEST_GAP_MM2 = 120.0


def strongest_channel(image: np.ndarray) -> np.ndarray:
    red, green, blue = cv2.split(image)
    return cv2.max(cv2.max(red, green), blue)


def departure(view: np.ndarray, expected: np.ndarray, per_mm: float) -> np.ndarray:
    """(H, W) levels by which a view differs from another, forgiving blur and slight shifts."""
    slack = np.ones((2 * max(1, round(0.4 * per_mm)) + 1,) * 2, np.uint8)
    soft, known = (cv2.GaussianBlur(i, (0, 0), 0.35 * per_mm) for i in (view, expected))
    above = cv2.subtract(soft, cv2.dilate(known, slack))
    below = cv2.subtract(cv2.erode(known, slack), soft)
    return cv2.add(strongest_channel(above), strongest_channel(below))


def _delicate(picture: np.ndarray, printed: np.ndarray, per_mm: float) -> Mask:
    """Marks that are too faint to count pixel by pixel: long pencil lines and wide pale washes."""
    zoom = min(1.0, 3 / per_mm)
    size, per_mm = within(size_of(picture), round(zoom**2 * picture[..., 0].size)), zoom * per_mm
    seen, known = (shrink(image, size) for image in (picture, printed))
    soft, slack = cv2.GaussianBlur(grey(seen), (3, 3), 0), np.ones((3, 3), np.uint8)
    darker = cv2.subtract(cv2.erode(cv2.blur(grey(known), (3, 3)), slack), soft)
    ridge = cv2.morphologyEx(soft, cv2.MORPH_BLACKHAT, np.ones((7, 7), np.uint8))
    # A camera that sharpens draws a dark line beside each of the print's edges.
    halo = cv2.morphologyEx(grey(known), cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8)) // 4
    ridge = cv2.subtract(cv2.min(ridge, darker), halo)
    lines = regions_touching(where(ridge > LINE - 2), ridge > LINE, LINE_MM2 * per_mm**2)
    wide = (round(2 * per_mm) | 1,) * 2
    red, green, blue = cv2.split(
        cv2.subtract(cv2.blur(known, wide), cv2.blur(seen, wide), dtype=cv2.CV_16S)
    )
    most, least = cv2.max(cv2.max(red, green), blue), cv2.min(cv2.min(red, green), blue)
    wash = where((most - least > WASH) & (most > WASH))
    # Both measures also answer to the blur beside a bold mark.
    bold = grown(where(strongest_channel(cv2.absdiff(seen, known)) > CLEAR + FAINT), 1.5 * per_mm)
    pale = regions_touching(wash & ~bold, shrunk(wash & ~bold, per_mm), WASH_MM2 * per_mm**2)
    wash &= grown(pale, 2 * per_mm)
    found = grown(regions_touching(lines, lines & ~bold, per_mm**2), 1) | wash
    return where(cv2.resize(found, size_of(picture)) > 127)


def painted_mask(picture: np.ndarray, printed: np.ndarray, per_mm: float) -> np.ndarray:
    """(H, W): 255 where the picture holds paint. Small gaps between strokes belong to it."""
    score = departure(picture, printed, per_mm)
    mask = cv2.compare(score, np.array(float(FAINT)), cv2.CMP_GT)
    mask = regions_touching(mask, score > CLEAR, SMALLEST_MARK_MM2 * per_mm**2)
    delicate = _delicate(picture, printed, per_mm)
    mask = cv2.morphologyEx(mask, cv2.MORPH_CLOSE, disc(0.7 * per_mm))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(cv2.bitwise_not(mask), connectivity=4)
    mask[
        (stats[:, cv2.CC_STAT_AREA] < LARGEST_GAP_MM2 * per_mm**2)[np.asarray(labels, np.int32)]
    ] = 255
    # Blur spreads a strong colour over the paper beside it. Its true edge is at half strength.
    reach = disc(0.9 * per_mm)
    mask[(cv2.erode(mask, reach) == 0) & (score < cv2.dilate(score, reach) * 0.45)] = 0
    return cv2.bitwise_or(mask, delicate)
