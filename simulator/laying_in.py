"""The simulated artist's quick first pass over a frame, in any of the brushes' media."""

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from ..brushes.dabs import WASH
from ..brushes.surface import Stroke, Surface
from ..brushes.tools import PALETTE, Tool
from ..media.pictures.images import resize, size_of, within
from .artist import PlannedStroke, draw_stroke, palette, plan_strokes
from .media import watercolour

PLANNED_PIXELS = 560 * 315
"""The strokes are planned at this size, which takes well under a second."""
CRAYON_TOUCH = 0.42
"""Light enough to leave the paper's tooth, however often strokes cross."""
PALENESS, NEAR_ENOUGH = 0.8, 0.9
"""A watercolour's density over an oil's, and the share of its light that a place may keep."""
HATCHING = ((1.0, 0.42), (-0.8, 0.2))
"""Each direction's slope, and the share of the picture, darkest first, that it covers."""
LINES_ACROSS = 150


def _planned(frame: np.ndarray) -> list[PlannedStroke]:
    size = within(size_of(frame), PLANNED_PIXELS)
    zoom = frame.shape[1] / size[0]
    strokes = plan_strokes(resize(frame, size), size)
    return [replace(each, path=zoom * each.path, radius=zoom * each.radius) for each in strokes]


def _glaze(surface: Surface, stroke: PlannedStroke) -> None:
    """Washes only darken, so each takes the colour that is still lacking."""
    x, y = stroke.path.astype(int).clip(0, np.subtract(size_of(surface.paint), 1)).T
    wanted = 255 * ((np.array(stroke.colour) + 1) / 256) ** PALENESS
    lacking = np.minimum(wanted / (surface.paint[y, x, :3].min(axis=0) + 1.0), 1)
    if lacking.min() < NEAR_ENOUGH:
        red, green, blue = (255 * lacking ** (0.6 / WASH)).astype(int).tolist()
        wash = replace(stroke, colour=(red, green, blue))
        draw_stroke(surface, wash, "watercolour")


def _outlines(grey: np.ndarray, unit: float) -> Iterator[np.ndarray]:
    soft = cv2.GaussianBlur(grey, (0, 0), 1.3 * unit)
    dx, dy = (cv2.Sobel(soft, cv2.CV_32F, *way) for way in ((1, 0), (0, 1)))
    steep = cv2.magnitude(dx, dy)
    low, high = np.percentile(steep, [72, 86]) + 6 / unit
    edges = cv2.Canny(soft, low, high, L2gradient=True)
    for contour in cv2.findContours(edges, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        if len(contour) > 16 * unit:
            x, y = contour[:: max(2, round(3 * unit)), 0].T
            yield np.column_stack([x, y, (steep[y, x] / (3 * high)).clip(0.1, 1), 0 * x])


def _hatching(grey: np.ndarray, unit: float) -> Iterator[np.ndarray]:
    (height, width), rng = grey.shape, np.random.default_rng(0)
    tones, y = cv2.GaussianBlur(grey, (0, 0), 2 * unit), np.arange(0, height, 3 * unit)
    for slope, share in HATCHING:
        dark = np.quantile(tones, share)
        for start in np.arange(-height, width + height, max(width, height) / LINES_ACROSS * 1.4):
            x = start - slope * y + np.cumsum(rng.normal(0, 0.12 * unit, len(y)))
            inside = (x >= 0) & (x < width)
            inside &= tones[y.astype(int), x.astype(int).clip(0, width - 1)] < dark
            ends = np.flatnonzero(np.diff(inside, prepend=False, append=False))
            for first, stop in ends.reshape(-1, 2):
                if stop - first > 1:
                    touch = 0.15 + 0.35 * np.sin(np.linspace(0, np.pi, stop - first))
                    yield np.column_stack([x[first:stop], y[first:stop], touch, 0 * touch])


def lay_in(surface: Surface, frame: np.ndarray, medium: str) -> Iterator[float]:
    """Paint all of the surface. After each stroke, yields the share that is done."""
    grey, unit = cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY), max(frame.shape) / 640
    strokes = [] if medium == "ink" else _planned(frame)
    lines = [*_outlines(grey, unit)] if medium in ("ink", "crayon") else []
    lines += _hatching(grey, unit) if medium == "ink" else []
    if medium == "oil":
        surface.paint[..., :3] = cv2.blur(palette(frame), (9, 9))  # It shows between strokes.
    else:
        surface.paint[:] = 255
    if medium == "watercolour":
        surface.paint[..., :3] = watercolour(frame)  # The first washes run into each other.
    for count, stroke in enumerate(strokes, 1):
        if medium == "watercolour":
            _glaze(surface, stroke)
        else:
            draw_stroke(surface, stroke, medium, CRAYON_TOUCH if medium == "crayon" else 1)
        yield count / (len(strokes) + len(lines) + 1)
    pen = Tool(medium, PALETTE["Black"], max(1, 2.6 * unit))
    for count, line in enumerate(lines, len(strokes) + 1):
        Stroke(surface, pen).extend(line)
        yield count / (len(strokes) + len(lines) + 1)
    surface.paint[..., 3] = 255
    yield 1
