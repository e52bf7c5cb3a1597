"""Noticing a brush or a pencil that was left lying on the picture."""

import cv2
import numpy as np

from ...synthesis.masks import Mask, closed, grown

LENGTH_MM, WIDTH_MM = (90, 330), (2.5, 17)
STRAIGHT = 0.72
"""The least share of its own box that a tool fills."""


def _has_parts(page: np.ndarray, points: np.ndarray, along: np.ndarray) -> bool:
    """A handle, a ferrule and a tip differ in colour. A ruled stroke is one colour, or fades."""
    order = points[np.argsort(along)]
    colours = np.array(
        [np.median(page[p[:, 1], p[:, 0]], axis=0) for p in np.array_split(order, 24)]
    )
    steps = np.abs(colours[2:] - colours[:-2]).max(axis=1)
    return bool(steps.max() > 45 and np.median(steps) < 12)


def lying_tools(page: np.ndarray, fresh: Mask) -> Mask:
    """Those parts of what is new on an overview, at a pixel a millimetre, that are tools."""
    found = np.zeros_like(fresh)
    outlines, _ = cv2.findContours(closed(fresh, 2), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    for outline in outlines:
        width, length = sorted(cv2.minAreaRect(outline)[1])
        if not (LENGTH_MM[0] < length < LENGTH_MM[1] and WIDTH_MM[0] < width < WIDTH_MM[1]):
            continue
        if cv2.contourArea(outline) < STRAIGHT * width * length:
            continue
        shape = cv2.drawContours(np.zeros_like(fresh), [outline], 0, (255,), cv2.FILLED)
        points = np.argwhere(shape)[:, ::-1]
        heading = cv2.fitLine(outline, cv2.DIST_L2, 0, 0.01, 0.01)[:2, 0]
        if _has_parts(page, points, points @ heading):
            found |= grown(shape, 5)
    return found
