"""Painting with time to spare: for a film, or one picture with no frames before or after it."""

import numpy as np

from ..analysis.pieces.fineness import FILM
from ..media.pictures.images import Size, resize, size_of
from .engines import make_engine
from .live.engine import LiveEngine
from .style import Engine, Painted, Style

SETTLING = 8
"""A first frame is painted so many times, while a face fades in and features are taken up."""
PIECES_SETTLING = 3
"""Pieces settle into long strokes, and skin into its tone, over so many."""


def fine_engine(name: str) -> Engine:
    return LiveEngine(fineness=FILM) if name == "live" else make_engine(name)


def given_to(engine: Engine, frame: np.ndarray, size: Size) -> np.ndarray:
    """For a picture of this size. A portrait is drawn as large as the face that it is given."""
    return resize(frame, size) if engine.needs.portrait else frame


def painted_still(frame: np.ndarray, style: Style, name: str = "live") -> Painted:
    engine = fine_engine(name)
    frame = given_to(engine, frame, style.size or size_of(frame))
    for _ in range((SETTLING if engine.needs.portrait else PIECES_SETTLING) - 1):
        engine.stylize(frame, style)
    return engine.stylize(frame, style)
