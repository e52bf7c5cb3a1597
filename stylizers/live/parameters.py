"""How the artist's three controls set the kernels' numbers."""

from dataclasses import dataclass

from ...synthesis.strokes.search import Searching
from ...synthesis.strokes.territory import UNITS
from ..style import Controls

FREEDOM, FURTHER_FREEDOM = 6.5, 20.0
"""Levels by which a piece of paint may differ from the guide before it is tinted. A free painter's
own colours matter more than the guide's."""


@dataclass(frozen=True)
class StrokeParameters:
    spacing: float
    """Between chunks, in pixels."""
    searching: Searching
    likeness: float
    """How strongly the sitter's own features shade the carried paint."""
    freedom: int
    seam: int
    boil: float
    """In pixels."""


def strictness(controls: Controls) -> float:
    """How readily paint tears where the scene differs from its keyframe."""
    return 2 ** (2 * controls.faithfulness - 1)


def proportions(controls: Controls) -> float:
    """How far painted faces take the sitters' shape. Even at the least, an expression shows."""
    return min(1.0, 0.5 + controls.faithfulness)


def parameters_for(controls: Controls, scale: float, free: bool = False) -> StrokeParameters:
    """`scale` is the picture's size over the small frame's."""
    size, loose = 2 ** (2 * controls.stroke_size - 1), 1 / strictness(controls)
    return StrokeParameters(
        spacing=float(max(5, round(8 * scale * size**0.7))),
        searching=Searching(stick=3.0 * loose**0.5, join=7.0 * size),
        likeness=4 * controls.faithfulness**2,
        freedom=round((FREEDOM + free * FURTHER_FREEDOM) * loose**2 - 2),
        seam=round(1.25 * scale * UNITS),
        boil=1.4 * scale * controls.boil,
    )
