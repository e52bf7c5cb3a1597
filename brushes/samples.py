"""A sample stroke of each brush."""

import functools

import cv2
import numpy as np

from ..media.paintings.alpha import laid_over
from .catalogue import BRUSHES
from .strokes import Stroke
from .surface import Surface
from .tools import PALETTE, Tool

WIDTH, HEIGHT, ZOOM = 96, 40, 2


def _draw(surface: Surface, tool: Tool, x: np.ndarray, y: np.ndarray, pressure: np.ndarray) -> None:
    Stroke(surface, tool).extend(np.column_stack([x, y, pressure, 0 * x]))


@functools.lru_cache(128)
def sample_of(brush: str, colour: tuple[int, int, int] | None = None) -> np.ndarray:
    """RGB, on paper. One that has no paint of its own is shown at work on some."""
    surface = Surface(np.zeros((ZOOM * HEIGHT, ZOOM * WIDTH, 4), np.uint8), ZOOM)
    along, ends = np.linspace(0, 1, 24), np.array([0.0, 1.0])
    x, y = 12 + (WIDTH - 24) * along, HEIGHT / 2 - 6 * np.sin(2 * np.pi * along)
    kind = BRUSHES[brush]
    if kind.sample:
        tool = Tool(brush, colour or PALETTE[kind.sample], min(18, 1.8 * kind.size))
        _draw(surface, tool, x, y, 0.4 + 0.6 * np.sin(np.pi * along**0.8))
    elif brush == "fill":
        ring = WIDTH / 2 + 28 * np.cos(6.4 * along), HEIGHT / 2 + 13 * np.sin(6.4 * along)
        _draw(surface, Tool("ink", PALETTE["Black"], 3), *ring, 1 + 0 * along)
        middle = np.array([WIDTH / 2]), np.array([HEIGHT / 2])
        _draw(surface, Tool(brush, colour or PALETTE["Lemon"]), *middle, ends[1:])
    else:
        for left, name in (14, "Orange"), (38, "Sky"), (62, "Rose"), (84, "Lemon"):
            stripe = Tool("gouache", PALETTE[name], 25)
            _draw(surface, stripe, left + 0 * ends, HEIGHT * ends, 1 + 0 * ends)
        _draw(surface, Tool(brush, size=14 if brush == "eraser" else 28), x, y, 1 + 0 * along)
    paper = np.full_like(cv2.cvtColor(surface.paint, cv2.COLOR_RGBA2RGB), PALETTE["White"])
    return laid_over(surface.paint, paper)
