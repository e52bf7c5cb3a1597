"""Layers of paint that the painter has pinned to a part of the sitter, or to the wall."""

import re
from dataclasses import dataclass

from ..errors import WetpaintError
from .layers import Layer

WALL = "wall"
BODY = "body"
HEAD = "head"
HANDS = "left hand", "right hand"
"""Left and right are the sitter's own. These five are what is tracked."""
PINS = {
    "wall": WALL,
    "body": BODY,
    "head": HEAD,
    "left hand": HANDS[0],
    "right hand": HANDS[1],
}
"""The name of each layer, from back to front, and what it follows."""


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
