"""Morphology on masks, which are (H, W) uint8 with 255 where they hold. Radii are in pixels."""

import cv2
import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.uint8]


def disc(radius: float) -> np.ndarray:
    side = 2 * max(1, round(radius)) + 1
    return cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side))


def square(side: int) -> np.ndarray:
    return np.ones((side, side), np.uint8)


def where(condition: np.ndarray) -> Mask:
    return (condition != 0).view(np.uint8) * np.uint8(255)


def share_of(mask: np.ndarray) -> float:
    """NumPy's mean of truths takes many times as long."""
    return np.count_nonzero(mask) / mask.size


def grown(mask: np.ndarray, radius: float) -> Mask:
    return np.asarray(cv2.dilate(mask, disc(radius)), np.uint8)


def shrunk(mask: np.ndarray, radius: float) -> Mask:
    return np.asarray(cv2.erode(mask, disc(radius)), np.uint8)


def closed(mask: np.ndarray, radius: float) -> Mask:
    return shrunk(grown(mask, radius), radius)


def without_holes(mask: np.ndarray) -> np.ndarray:
    outlines, _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    return cv2.drawContours(np.zeros_like(mask), outlines, -1, (255,), cv2.FILLED)


def regions_touching(mask: np.ndarray, seeds: np.ndarray, least: float = 1) -> Mask:
    """The connected parts of `mask` that hold at least `least` pixels of `seeds`."""
    kept, (left, top, width, height) = np.zeros(mask.shape, np.uint8), cv2.boundingRect(mask)
    if width:
        part = np.s_[top : top + height, left : left + width]
        count, labels = cv2.connectedComponents(mask[part])
        keep = np.bincount(labels[seeds[part] > 0], minlength=count) >= least
        keep[0] = False
        kept[part] = where(keep).take(np.asarray(labels, np.int32), mode="clip")
    return kept
