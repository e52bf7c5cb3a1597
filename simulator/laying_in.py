"""The simulated artist's quick first pass over a frame, in any of the brushes' media."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import cv2
import numpy as np

from ..brushes.dabs import WASH
from ..brushes.strokes import Stroke
from ..brushes.surface import Surface
from ..brushes.tools import PALETTE, Tool
from ..media.pictures.images import resize, size_of, within
from .artist import PlannedStroke, draw_stroke, plan_strokes
from .linework import hatching, outlines
from .media import washes
from .palettes import PALETTES

PLANNED_PIXELS = 560 * 315
"""The strokes are planned at this size, which takes well under a second."""
FIRST_WASH, LAST_WASH, NEAR_ENOUGH = 0.72, 0.96, 0.9
"""A watercolour's densities over an oil's, and the share of its light that a place may keep."""
INK_WASH, RUBBED = 0.72, 0.55
"""The same for the wash under a pen, and for the tone that is rubbed in under a crayon."""
SHADING = (1.0, 0.4, 120), (-0.8, 0.18, 55)
"""Each direction of a pen's hatching: its slope, and at the most the share of the picture and the
level that it covers."""
CRAYON_LAYERS = (0.9, 1.0, 235, 6.0), (0.55, 1.1, 200, 3.4), (-0.9, 0.9, 90, 3.0)
"""Each one's slope, density, lightest level and width."""
CREAM = np.array([252, 247, 234]) / 255

Step = Callable[[], object]


def _ground(surface: Surface, colours: np.ndarray) -> None:
    cv2.cvtColor(cv2.resize(colours, size_of(surface.paint)), cv2.COLOR_RGB2RGBA, surface.paint)


def _planned(colours: np.ndarray) -> list[PlannedStroke]:
    size = within(size_of(colours), PLANNED_PIXELS)
    zoom = colours.shape[1] / size[0]
    strokes = plan_strokes(resize(colours, size), size)
    return [replace(each, path=zoom * each.path, radius=zoom * each.radius) for each in strokes]


def _glaze(surface: Surface, wanted: np.ndarray, stroke: PlannedStroke) -> None:
    """Washes only darken, so each takes the colour that is still lacking all along it."""
    x, y = stroke.path.astype(int).clip(0, np.subtract(size_of(wanted), 1)).T
    reached = surface.paint[surface.zoom * y, surface.zoom * x, :3] + 1.0
    lacking = np.minimum((wanted[y, x] / reached).max(axis=0), 1)
    if lacking.min() < NEAR_ENOUGH:
        red, green, blue = (255 * lacking ** (0.8 / WASH)).clip(2).astype(int).tolist()
        draw_stroke(surface, replace(stroke, colour=(red, green, blue)), "watercolour")


def _line(surface: Surface, tool: Tool, points: np.ndarray) -> None:
    Stroke(surface, tool).extend(points)


def _in_colour(
    surface: Surface, lines: Iterable[np.ndarray], colours: np.ndarray, power: float, width: float,
    opacity: float,
) -> Iterator[Step]:  # fmt: skip
    """Each in a crayon near the colour at its middle, and by a `power` darker."""
    rng, corner = np.random.default_rng(round(100 * width)), np.subtract(size_of(colours), 1)
    for line in lines:
        x, y = line[len(line) // 2, :2].astype(int).clip(0, corner)
        colour = 255 * (colours[y, x] / 255) ** (power * rng.normal(1, 0.15)) + rng.normal(0, 6, 3)
        red, green, blue = colour.clip(2, 255).astype(int).tolist()
        yield partial(
            _line, surface, Tool("crayon", (red, green, blue), max(1, width), opacity), line
        )


def _crayon(surface: Surface, colours: np.ndarray, grey: np.ndarray, unit: float) -> Iterator[Step]:
    soft = cv2.medianBlur(colours, 2 * round(unit) + 1)
    tones = cv2.cvtColor(soft, cv2.COLOR_RGB2GRAY)
    table = 255 * CREAM * (np.arange(256)[:, None] / 255) ** RUBBED
    _ground(surface, cv2.LUT(soft, table[None].astype(np.uint8)))
    for slope, density, lightest, width in CRAYON_LAYERS:
        lines = hatching(soft, tones <= lightest, unit, slope, density, alike=22)
        yield from _in_colour(surface, lines, soft, 1.0, width * unit, 0.85)
    darks = cv2.erode(soft, np.ones((2 * round(2 * unit) + 1,) * 2, np.uint8))
    yield from _in_colour(surface, outlines(grey, unit, 9), darks, 1.5, 3.0 * unit, 1.0)


def _ink(surface: Surface, colours: np.ndarray, grey: np.ndarray, unit: float) -> Iterator[Step]:
    _ground(surface, washes(colours, INK_WASH))
    tones, pen = cv2.GaussianBlur(grey, (0, 0), 2 * unit), Tool("ink", PALETTE["Black"])
    for line in outlines(grey, unit, 7):
        yield partial(_line, surface, replace(pen, size=max(1, 2.6 * unit)), line)
    for slope, share, lightest in SHADING:
        dark = tones < min(lightest, np.quantile(tones, share))
        for line in hatching(colours, dark, unit, slope):
            yield partial(_line, surface, replace(pen, size=max(1, 0.9 * unit), opacity=0.8), line)


def _steps(surface: Surface, frame: np.ndarray, medium: str, colours: np.ndarray) -> list[Step]:
    grey, unit = cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY), max(frame.shape) / 640
    if medium in ("crayon", "ink"):
        return list((_crayon if medium == "crayon" else _ink)(surface, colours, grey, unit))
    if medium == "watercolour":
        _ground(surface, washes(colours, FIRST_WASH))  # The first washes run into each other.
        wanted = 255 * ((cv2.blur(colours, (3, 3)) + np.float32(1)) / 256) ** LAST_WASH
        return [partial(_glaze, surface, wanted, stroke) for stroke in _planned(colours)]
    _ground(surface, cv2.blur(colours, (9, 9)))  # It shows between strokes.
    return [partial(draw_stroke, surface, stroke, medium) for stroke in _planned(colours)]


def lay_in(surface: Surface, frame: np.ndarray, medium: str, palette: str) -> Iterator[float]:
    """Paint all of the surface. After each stroke, yields the share that is done."""
    steps = _steps(surface, frame, medium, PALETTES[palette](frame))
    for count, step in enumerate(steps):
        step()
        yield count / len(steps)
    yield 1
