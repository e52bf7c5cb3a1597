"""Layers of paint that the painter has pinned to a part of the sitter, or to the wall."""

import re
from dataclasses import dataclass

from ..errors import WetpaintError
from .layers import Layer

WALL, BODY, HEAD, LEFT_HAND, RIGHT_HAND = PINS = "wall", "body", "head", "left hand", "right hand"
"""From back to front. Left and right are the sitter's own."""
HANDS = LEFT_HAND, RIGHT_HAND


@dataclass(frozen=True)
class Pin:
    paint: Layer
    shown: bool = True


def check_pin(name: str) -> str:
    if not (pin := pin_named(str(name))):
        raise WetpaintError(f'Paint cannot be pinned to "{name}": choose {", ".join(PINS)}.')
    return pin


def pin_named(title: str) -> str | None:
    """The pin that a layer of a paint program's is called after, such as "Left_Hand"."""
    name = " ".join(re.findall(r"[^\W_]+", title.lower()))
    return name if name in PINS else None
