"""Noticing a sheet in a scene, cheaply enough to do it all day."""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of, within
from ...synthesis.motion.flow import grey

PIXELS, FEWEST_SQUARES = 640 * 360, 9


def ring_in(frame: np.ndarray) -> np.ndarray | None:
    """(4, 2): the corners of a ring of small dark squares on white, even if too far to be read."""
    small = grey(shrink(frame, within(size_of(frame), PIXELS)))
    dark = cv2.adaptiveThreshold(
        small, 255, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 15, 18
    )
    _, _, stats, centres = cv2.connectedComponentsWithStats(dark, ltype=cv2.CV_16U)
    width, height, area = stats[1:, 2:].T
    side = np.maximum(width, height)
    square = (side >= 5) & (side < 48) & (np.minimum(width, height) > 0.6 * side)
    square &= area > 0.3 * width * height
    places, side = centres[1:][square][:300], side[square][:300]
    # A marker has a twin on either side, in one line and at one distance.
    offsets = places[:, None] - places
    gaps = np.linalg.norm(offsets, axis=2)
    twins = (gaps > side) & (gaps < 2.1 * side) & (np.abs(side[:, None] / side - 1) < 0.3)
    balanced = np.linalg.norm((offsets * twins[..., None]).sum(axis=0), axis=1) < 0.35 * side
    row = places[(twins.sum(axis=0) == 2) & balanced].astype(np.float32)
    if len(row) < FEWEST_SQUARES:
        return None
    box = cv2.minAreaRect(row)
    if min(box[1]) < 0.3 * max(box[1]):
        return None
    return cv2.boxPoints(box) * (frame.shape[1] / small.shape[1])
