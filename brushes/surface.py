"""A picture that is being painted, and the strokes that go over it."""

import functools
from typing import NamedTuple

import cv2
import numpy as np

from ..media.pictures.images import size_of
from ..synthesis.motion.parts import Part, part_at
from . import dabs
from .filling import fill
from .tools import Tool


class Handling(NamedTuple):
    medium: int
    lightest: float
    """Its width at no pressure, as a share of its size."""
    leaning: float
    """What it gains in width when it lies on its side, where it also presses less."""


HANDLING = {
    "oil": Handling(dabs.OIL, 0.55, 0.5),
    "gouache": Handling(dabs.GOUACHE, 0.45, 0.6),
    "watercolour": Handling(dabs.WATERCOLOUR, 0.4, 0.8),
    "crayon": Handling(dabs.CRAYON, 0.7, 1.8),
    "ink": Handling(dabs.INK, 0.12, 0.8),
    "smudge": Handling(dabs.SMUDGE, 0.7, 0.5),
    "eraser": Handling(dabs.ERASER, 0.5, 1.0),
    "soft eraser": Handling(dabs.SOFT_ERASER, 0.7, 1.0),
}
DRYING_S = 90.0, 25.0
"""Oil keeps a third of its wetness for so long, and a wash for so long: time to blend, and then to
paint over."""
DRY = 0.05
THINNEST = 0.5
"""The paint's own pixels of radius."""


@functools.cache
def _tile() -> np.ndarray:
    """Noise that repeats without a seam."""
    noise = np.random.default_rng(0).standard_normal((256, 256), np.float32)
    smooth = cv2.GaussianBlur(np.pad(noise, 4, "wrap"), (0, 0), 0.9)[4:-4, 4:-4]
    return np.ascontiguousarray(smooth / smooth.std())


class Surface:
    def __init__(self, paint: np.ndarray, zoom: int = 1) -> None:
        """`paint` is premultiplied RGBA, `zoom` times the frame's size. It is painted in place."""
        self.paint, self.zoom, shape = paint, zoom, paint.shape[:2]
        self._wet = np.zeros((dabs.REMEMBERED + 1, 2), np.float32)
        numbers = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        before, depths = np.zeros(paint.shape, np.uint8), np.zeros(shape, np.float32)
        self.sheet = paint, before, *numbers, depths, self._wet
        self.last: Stroke | None = None

    def settle(self, seconds: float) -> None:
        """Let the last stroke be as wet for the next as its medium is, so long after it."""
        if last := self.last:
            brush = last.tool.brush
            self._wet[last.number % dabs.REMEMBERED] = brush == "oil", brush == "watercolour"
        self._wet *= np.exp(-seconds / np.array(DRYING_S, np.float32))
        self._wet[self._wet < DRY] = 0
        self._wet[dabs.ANY] = self._wet[: dabs.ANY].max(axis=0)


class Stroke:
    """One touch of a brush, which grows as its points arrive."""

    def __init__(self, surface: Surface, tool: Tool) -> None:
        self.number: int = surface.last.number + 1 if surface.last else 1
        self._sheet, self._zoom, self.tool, surface.last = surface.sheet, surface.zoom, tool, self
        self._load, self._run = np.zeros((dabs.BRISTLES, 7)), 0.0
        self._last: np.ndarray | None = None

    def _fill(self, point: np.ndarray) -> Part | None:
        paint, zoom, (x, y) = self._sheet[0], self._zoom, self._zoom * (point[:2] + 0.5)
        first, self._last, size = self._last is None, point, size_of(paint)
        if not (first and 0 <= x < size[0] and 0 <= y < size[1]):
            return None
        part = fill(paint, (int(x), int(y)), self.tool.colour, self.tool.opacity, zoom)
        return part and part_at(part, size, (size[0] // zoom, size[1] // zoom))

    def extend(self, points: np.ndarray) -> Part | None:
        """Go on through (N, 4) points: x, y, pressure and tilt. Returns what may have changed.

        Both are in the frame's pixels.
        """
        tool, path, pressure, tilt = self.tool, points.astype(float), points[:, 2], points[:, 3]
        if tool.brush == "fill":
            return self._fill(path[0])
        medium, least, leaning = HANDLING[tool.brush]
        width = (least + (1 - least) * pressure) * (1 + leaning * tilt**2)
        path[:, 2] = np.maximum(tool.size / 2 * width, THINNEST / self._zoom)
        path[:, 3] = pressure * (1 - 0.4 * tilt**2)
        if self._last is not None or len(path) == 1:
            path = np.vstack([path[:1] if self._last is None else self._last, path])
        self._last, (red, green, blue) = path[-1:], map(float, tool.colour)
        brush = medium, self.number, (red, green, blue), float(tool.opacity), float(self._zoom)
        self._run = dabs.lay(self._sheet, _tile(), brush, self._load, path, self._run)
        reach = (dabs.ROUGHEST + dabs.BLEED_RADII * (medium == dabs.WATERCOLOUR)) * path[:, 2].max()
        reach, size = reach + dabs.BLEED + 4, np.floor_divide(size_of(self._sheet[0]), self._zoom)
        ends = path[:, :2].min(axis=0) - reach, path[:, :2].max(axis=0) + reach
        (left, top), (right, bottom) = np.clip(ends, 0, size).astype(int).tolist()
        return np.s_[top:bottom, left:right] if top < bottom and left < right else None


def compile_brushes() -> None:
    Stroke(Surface(np.zeros((8, 8, 4), np.uint8)), Tool()).extend(np.ones((1, 4)))
