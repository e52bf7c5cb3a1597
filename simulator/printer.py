"""What a real printer does to a page."""

from dataclasses import dataclass

import cv2
import numpy as np


@dataclass(frozen=True)
class Printer:
    dot_gain: float = 0.0
    """How much more ink a mid-grey gets than it should."""
    tint: tuple[float, float, float] = (1.0, 1.0, 1.0)
    """How strongly its grey absorbs red, green and blue. Black is pure."""
    banding: float = 0.0
    band_mm: float = 7.0
    dots_per_mm: float = 0.0
    """The halftone's frequency. At zero, greys are smooth."""

    def print(self, page: np.ndarray, per_mm: float) -> np.ndarray:
        if self == Printer():
            return page
        ink = 1 - page[..., 1] / np.float32(255)
        y, x = (np.arange(side, dtype=np.float32) / per_mm for side in ink.shape)
        roller = np.sin(2 * np.pi * y / self.band_mm) + 0.5 * np.sin(2.3 * y / self.band_mm + 1)
        ink += ink * (1 - ink) * (4 * self.dot_gain + self.banding * roller[:, None])
        grey = 1 - ink
        if self.dots_per_mm:
            phase = np.float32(2**0.5 * np.pi * self.dots_per_mm)
            screen = np.cos(phase * x) * np.cos(phase * y)[:, None]
            ink = ink + 1.8 * screen * np.minimum(ink, grey) / 2
        tinted = [ink * (1 + (share - 1) * grey) for share in self.tint]
        return (255 * (1 - cv2.merge(tinted)).clip(0, 1) + 0.5).astype(np.uint8)


OFFICE = Printer(0.14, (1.0, 1.08, 0.9), 0.1, 7.0, 3.3)
