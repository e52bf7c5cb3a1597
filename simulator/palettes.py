"""The colours that the simulated artist may see in a frame."""

from collections.abc import Callable
from numbers import Real

import cv2
import numpy as np

from ..media.errors import WetpaintError
from ..media.pictures.images import shrink
from .artist import palette as sunset

BRIGHTEST, MOST_GAIN = 235.0, 1.3
"""A dull frame's highlights are lifted towards the first. More would change a person's colour."""
COOL_SHADE, WARM_LIGHT = (-3, 0, 9), (5, 2, -5)


def _graded(
    frame: np.ndarray, saturation: float, stops: list[tuple[int, int, int]] | None
) -> np.ndarray:
    """Its tones, through these colours from dark to light, with so much of its own hues."""
    grey = cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY)
    gain = min(max(BRIGHTEST / (np.percentile(grey[::4, ::4], 99) + 1), 1), MOST_GAIN)
    ramp = np.array(stops or [np.add(10, COOL_SHADE), np.add(250, WARM_LIGHT)])
    places = np.linspace(0, 255, len(ramp))
    table = np.dstack([np.interp(gain * np.arange(256), places, each) for each in ramp.T])
    greys = cv2.cvtColor(grey, cv2.COLOR_GRAY2RGB)
    hues = cv2.addWeighted(frame, gain * saturation, greys, -gain * saturation, 0, dtype=cv2.CV_16S)
    return cv2.add(cv2.LUT(greys, table.astype(np.uint8)), hues, dtype=cv2.CV_8U)


def _with(saturation: float, *stops: tuple[int, int, int]) -> Callable[[np.ndarray], np.ndarray]:
    return lambda frame: _graded(frame, saturation, list(stops))


PALETTES = {
    "natural": _with(1.15),
    "vivid": _with(2.0, (18, 8, 62), (118, 116, 142), (255, 252, 214)),
    "pastel": _with(1.0, (52, 44, 84), (138, 120, 146), (216, 200, 204), (255, 252, 240)),
    "earth": _with(
        0.4, (24, 14, 10), (92, 60, 38), (164, 124, 76), (220, 192, 142), (250, 242, 220)
    ),
    "moonlight": _with(
        0.3, (8, 10, 34), (34, 58, 112), (84, 130, 176), (164, 200, 220), (242, 248, 246)
    ),
    "sunset": sunset,
}


def check_palette(name: str) -> str:
    if str(name) not in PALETTES:
        raise WetpaintError(f'There is no palette "{name}": choose {", ".join(PALETTES)}.')
    return name


def check_detail(detail: object) -> float:
    if not (isinstance(detail, Real) and 0 <= float(detail) <= 1):
        raise WetpaintError(f"detail cannot be {detail!r}: give 0 for loose, up to 1 for fine.")
    return float(detail)


def preview(frame: np.ndarray, name: str, width: int) -> np.ndarray:
    """The middle of a frame in a palette's colours, as a small square."""
    side = min(frame.shape[:2])
    top, left = (len(frame) - side) // 3, (frame.shape[1] - side) // 2
    square = shrink(frame[top : top + side, left : left + side], (width, width))
    return cv2.medianBlur(PALETTES[name](square), 3)
