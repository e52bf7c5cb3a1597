"""One picture from the live engine, with no frames before or after it."""

import numpy as np

from ...analysis.pieces.fineness import FILM
from ..style import Painted, Style
from .engine import LiveEngine

PASSES = 3
"""Pieces settle into long strokes, and skin into its tone, over so many."""


def painted_still(frame: np.ndarray, style: Style) -> Painted:
    engine = LiveEngine(fineness=FILM)
    return [engine.stylize(frame, style) for _ in range(PASSES)][-1]
