"""What the camera did between a keyframe and a frame: how it moved, and how it was exposed."""

import cv2
import numpy as np

from .flow import pixel_grid

STRIDE = 8
AGREEMENT = 0.6
"""Pixels within which a flow vector counts as explained by a motion."""


def camera_motion(flow: np.ndarray, image: np.ndarray, before: np.ndarray) -> np.ndarray:
    """(2, 3) affine shift that explains the background's flow. `image` is grey.

    Standing still, then the answer `before`, win over a fresh fit unless they explain far less,
    so that a sitter who fills the frame does not drag the wall along.
    """
    cut = np.s_[STRIDE // 2 :: STRIDE, STRIDE // 2 :: STRIDE]
    contrast = cv2.morphologyEx(image, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))[cut] > 10
    points, shifts = pixel_grid(*image.shape)[cut][contrast], flow[cut][contrast]
    if len(points) < 12:
        return before
    terms = np.column_stack([points, np.ones(len(points))])
    rim = np.maximum(*np.abs(points / image.shape[::-1] - 0.5).T) ** 2

    def agreeing(motion: np.ndarray) -> np.ndarray:
        return np.maximum(*np.abs(motion @ terms.T - shifts.T)) < AGREEMENT

    fresh, _ = cv2.estimateAffinePartial2D(
        points, points + shifts, None, cv2.RANSAC, AGREEMENT, 200
    )
    fresh = before if fresh is None else fresh - np.eye(2, 3)
    most = rim @ agreeing(fresh)
    for motion in (np.zeros((2, 3)), before):
        inliers = agreeing(motion)
        if rim @ inliers >= 0.6 * most and inliers.sum() >= 8:
            left = np.median(shifts[inliers] - terms[inliers] @ motion.T, axis=0)
            if np.abs(left).max() < 0.15:
                return motion
    return fresh


def exposure_gain(frame: np.ndarray, key: np.ndarray) -> np.ndarray | None:
    """(3,) gains that make an aligned frame look like the key, or None if too little agrees."""
    both = np.concatenate([image[::5, ::5].transpose(2, 0, 1) for image in (frame, key)])
    both = np.ascontiguousarray(both.reshape(6, -1))  # NumPy is slow along a short last axis.
    usable = (both.min(axis=0) > 24) & (both.max(axis=0) < 248)
    if usable.sum() < 0.05 * len(usable) + 3:
        return None
    both = both.compress(usable, axis=1).astype(np.float32)
    ratios = np.log(both[3:] / both[:3])
    middle = np.sort(ratios)[:, ratios.shape[1] // 2, None]
    close = np.abs(ratios - middle).max(axis=0) < 0.05
    if close.mean() < 0.35 or np.abs(middle).max() > 0.8:
        return None
    return np.exp(ratios.compress(close, axis=1).mean(axis=1))


def expose(image: np.ndarray, gain: np.ndarray) -> np.ndarray:
    if (gain == 1).all():
        return image
    table = (np.arange(256)[:, None] * gain + 0.5).clip(0, 255).astype(np.uint8)
    return cv2.LUT(image, table[None])
