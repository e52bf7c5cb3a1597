"""Simulated troubles for a real face: other skin, hard light, and things held in front of it."""

import cv2
import numpy as np

from .troubles import Colour


def toned(image: np.ndarray, share: float, seed: int = 0) -> np.ndarray:
    """Darker and warmer, as darker skin is. The sensor's noise stays as strong."""
    gains = share ** np.array([0.9, 1.05, 1.15])
    noise = np.random.default_rng(seed).normal(0, 2, image.shape)
    return (image * gains + noise).clip(0, 255).astype(np.uint8)


def side_lit(image: np.ndarray, middle: float, width: float, fill: Colour) -> np.ndarray:
    """Right of `middle`, only the `fill` light reaches. It counts 255 as the main light."""
    shade = (np.arange(image.shape[1]) - middle + 0.08 * width) / (0.16 * width)
    gains = 1 + shade.clip(0, 1)[:, None] * (np.divide(fill, 255) - 1)
    return (image * gains).astype(np.uint8)


def with_hand(
    image: np.ndarray, tip: np.ndarray, width: float, skin: Colour
) -> tuple[np.ndarray, np.ndarray]:
    """Four fingers and a palm that come up from below, and their mask."""
    image, mask = image.copy(), np.zeros(image.shape[:2], np.uint8)
    for finger in (-1.5, -0.5, 0.5, 1.5):
        top = tip + width * np.array([0.115 * finger, 0.04 * abs(finger)])
        ends = [point.astype(int).tolist() for point in (top, top + width * np.array([0.1, 1.5]))]
        cv2.line(mask, ends[0], ends[1], (255,), round(0.125 * width))
        for thickness, shade in ((0.125, 0.6), (0.1, 0.85), (0.06, 1.05)):
            colour = [shade * level for level in skin]
            cv2.line(image, ends[0], ends[1], colour, round(thickness * width), cv2.LINE_AA)
    return image, mask
