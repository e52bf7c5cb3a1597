"""All that tracking knows of a thing. Lengths are in its keyframe's small pixels."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..rig.cast import Cast, PaintedPerson


class Hook(NamedTuple):
    """What a thing hangs on."""

    pin: str
    owner: PaintedPerson | None = None
    """Without one, it stays where it is in the room."""
    pivot: tuple[float, float] = 0.0, 0.0
    """Where it touches them."""
    on_face: bool = False
    """Whether it bends with the face. Any other keeps its shape."""


@dataclass(frozen=True, eq=False)
class Anchor:
    hook: Hook
    box: np.ndarray
    """(2, 2): the thing's least and greatest corner."""
    pinned: bool
    """Whether the painter chose its pin."""


class Anchors(NamedTuple):
    """One keyframe's."""

    photo: np.ndarray
    cast: Cast
    anchors: list[Anchor]


class PosedThing(NamedTuple):
    """A thing in one frame."""

    anchor: Anchor
    uv: np.ndarray
    triangles: np.ndarray
    vertices: np.ndarray
    """(N, 3)."""
    opacity: float = 1.0
    gaps: tuple[np.ndarray, ...] = ()
    """Outlines within which it does not show, such as an open mouth's."""
    hideable: bool = False
    """Whether it goes behind the people."""
