"""Layers of paint that the painter has pinned to a part of the sitter, or to the wall."""

from dataclasses import dataclass

import numpy as np

from ..errors import WetpaintError

WALL, BODY, HEAD, LEFT_HAND, RIGHT_HAND = PINS = "wall", "body", "head", "left hand", "right hand"
"""From back to front. Left and right are the sitter's own."""
HANDS = LEFT_HAND, RIGHT_HAND


@dataclass(frozen=True, eq=False)
class Pin:
    paint: np.ndarray
    """RGBA of its keyframe's shape, at any size. It never changes."""
    shown: bool = True


def check_pin(name: str) -> str:
    if name not in PINS:
        raise WetpaintError(f'Paint cannot be pinned to "{name}": choose {", ".join(PINS)}.')
    return name
