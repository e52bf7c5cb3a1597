"""How the artist's three controls set the kernels' numbers."""

from dataclasses import dataclass

from ...synthesis.strokes.matching import Matching
from ...synthesis.strokes.search import Searching
from ...synthesis.strokes.territory import UNITS
from ..style import Controls


@dataclass(frozen=True)
class Tuning:
    spacing: float
    """Between chunks, in pixels."""
    largest: int
    threshold: float
    """StyleBlit's widest seed spacing, and how far a chunk may stray from the field."""
    matching: Matching
    searching: Searching
    ink: float
    """How strongly the scene's own fine lines are drawn into the guide."""
    freedom: int
    tolerance: int
    seam: int
    boil: float
    """In pixels."""


def tune(controls: Controls, scale: float) -> Tuning:
    """`scale` is the picture's size over the small frame's."""
    size, loose = 2 ** (2 * controls.stroke_size - 1), 2 ** (1 - 2 * controls.faithfulness)
    return Tuning(
        spacing=float(max(5, round(4.5 * scale * size**0.7))),
        largest=round(32 * scale * size),
        threshold=0.5 * scale * size,
        matching=Matching(6.5 * loose**0.7, stick=0.3, join=2.2 * size, home=1.1, pull=0.35),
        searching=Searching(stick=3.0 * loose**0.5, join=7.0 * size),
        ink=1.8 / max(loose, loose**0.4),
        freedom=round(8 * loose**2 - 2),
        tolerance=round(12 * loose),
        seam=round(1.25 * scale * UNITS),
        boil=1.4 * scale * controls.boil,
    )
