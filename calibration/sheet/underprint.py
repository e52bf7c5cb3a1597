"""The picture that is printed to paint over. It is grey, so any printer gives the same sheet."""

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.pictures.images import resize, size_of, within
from ...synthesis.masks import regions_touching

PRINTS = {"faint": "Faint picture", "lines": "Outlines", "grey": "Grey picture"}
"""Each one's title in the window."""
DARKEST_GREY, LIGHTEST_GREY = 160, 240
"""In `grey` even highlights are printed, so that white paint shows against them."""
DARKEST_FAINT, LIGHTEST_FAINT, FAINT_LINE, OUTLINE = 222, 247, 24, 175


def check_print(name: str) -> str:
    if name not in PRINTS:
        raise WetpaintError(f'There is no print "{name}": choose {", ".join(PRINTS)}.')
    return name


def _tones(frame: np.ndarray) -> np.ndarray:
    grey = cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY).astype(np.float32)
    low, high = np.percentile(grey[::2, ::2], [1, 99])
    low, high = min(low, 60), max(high, 120)
    return ((grey - low) / (high - low)).clip(0, 1)


def _outlines(tones: np.ndarray) -> np.ndarray:
    """From 0 to 1: the dark side of each edge that is long enough to be worth tracing."""
    side = 800 / max(tones.shape)
    size = max(8, round(side * tones.shape[1])), max(8, round(side * tones.shape[0]))
    light = np.log(resize(tones.astype(np.float32), size).clip(0) + 0.25)
    valleys = cv2.GaussianBlur(light, (0, 0), 3.0) - cv2.GaussianBlur(light, (0, 0), 1.6)
    least = max(0.008, float(np.percentile(valleys, 88)))
    kept = regions_touching((valleys > 0.7 * least).view(np.uint8), valleys > least, 25)
    lines = cv2.GaussianBlur(kept / np.float32(255), (0, 0), 0.8) * (valleys / least).clip(0.5, 1)
    return resize(resize(lines, within(size, 4 * tones.size)), size_of(tones)).clip(0, 1)


def underprint(frame: np.ndarray, name: str) -> np.ndarray:
    """(H, W) uint8. Sheets are read against this, so a name's picture may never change."""
    tones = _tones(frame)
    if name == "grey":
        return (DARKEST_GREY + (LIGHTEST_GREY - DARKEST_GREY) * tones + 0.5).astype(np.uint8)
    if name == "lines":
        return (255.5 - (255 - OUTLINE) * _outlines(tones)).astype(np.uint8)
    shades = DARKEST_FAINT + (LIGHTEST_FAINT - DARKEST_FAINT) * np.sqrt(tones)
    return (shades - FAINT_LINE * _outlines(tones) + 0.5).astype(np.uint8)
