"""What a painter holds, and the limits of what they can ask for."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..media.errors import WetpaintError
from .catalogue import BRUSHES

SIZES = 1, 400
MOST_POINTS, FARTHEST = 100_000, 20_000
"""In one stroke, and pixels from the picture's corner."""
PALETTE = {
    "White": (248, 245, 236), "Lemon": (252, 222, 40), "Ochre": (214, 158, 58),
    "Orange": (240, 124, 36), "Red": (208, 42, 38), "Rose": (226, 108, 140),
    "Violet": (106, 58, 146), "Ultramarine": (34, 66, 178), "Sky": (84, 168, 218),
    "Green": (32, 132, 88), "Peach": (242, 192, 156), "Sienna": (160, 92, 54),
    "Umber": (84, 54, 38), "Black": (24, 22, 28),
}  # fmt: skip


@dataclass(frozen=True)
class Tool:
    brush: str = "oil"
    colour: tuple[int, int, int] = PALETTE["Ultramarine"]
    size: float = 24
    """Pixels of the frame across the stroke, at full pressure."""
    opacity: float = 1.0

    def __post_init__(self) -> None:
        if str(self.brush) not in BRUSHES:
            raise WetpaintError(f'There is no brush "{self.brush}": choose {", ".join(BRUSHES)}.')
        colour, size = _numbers(self.colour), _numbers(self.size)
        if colour.shape != (3,) or not ((colour >= 0) & (colour <= 255)).all():
            raise WetpaintError(f"{self.colour} is no colour: give red, green and blue, 0 to 255.")
        if colour.max() <= 1 and (colour % 1).any():
            raise WetpaintError(
                f"{self.colour} would be black: give red, green and blue from 0 to 255, "
                f"as in {tuple((255 * colour).round().astype(int).tolist())}."
            )
        if (opacity := _numbers(self.opacity)).shape or not 0 <= opacity <= 1:
            raise WetpaintError(f"Paint cannot have an opacity of {self.opacity}: give 0 to 1.")
        if size.shape or not SIZES[0] <= size <= SIZES[1]:
            raise WetpaintError(
                f"A brush cannot be {self.size} wide: give {SIZES[0]} to {SIZES[1]}."
            )
        object.__setattr__(self, "size", float(size))
        object.__setattr__(self, "opacity", float(opacity))
        object.__setattr__(self, "colour", tuple(map(round, colour)))


def _numbers(given: Any) -> np.ndarray:
    try:
        return np.array(given, float)
    except (TypeError, ValueError):
        return np.array(np.nan)


def checked_points(points: Any) -> np.ndarray:
    """(N, 4): x, y, pressure and tilt. The last two run from 0 to 1, and tilt may be left out."""
    found = _numbers(points)
    if found.ndim != 2 or not len(found) or found.shape[1] not in (3, 4):
        raise WetpaintError("A stroke needs points: give each as x, y and pressure.")
    if len(found) > MOST_POINTS:
        raise WetpaintError(f"A stroke has at most {MOST_POINTS} points: split it.")
    if not (np.abs(found[:, :2]) < FARTHEST).all():
        raise WetpaintError("A point lies far outside the picture: give the frame's own pixels.")
    if not ((found[:, 2:] >= 0) & (found[:, 2:] <= 1)).all():
        raise WetpaintError("A point's pressure or tilt is out of range: give 0 to 1.")
    return np.pad(found, [(0, 0), (0, 4 - found.shape[1])])
