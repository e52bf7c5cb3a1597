"""A picture that is being painted, and the strokes that go over it."""

import functools

import cv2
import numpy as np

from ..synthesis.motion.parts import Part
from . import dabs
from .tools import BRUSHES, Tool

LIGHTEST = {"oil": 0.55, "watercolour": 0.4, "crayon": 0.7, "ink": 0.12, "eraser": 0.5}
"""Each brush's width at no pressure, as a share of its size."""
LEANING = {"oil": 0.5, "watercolour": 0.8, "crayon": 1.8, "ink": 0.8, "eraser": 1.0}
"""What it gains in width when it lies on its side, where it also presses less."""
THINNEST = 0.5
"""Pixels of radius."""


@functools.cache
def _tile() -> np.ndarray:
    """Noise that repeats without a seam."""
    noise = np.random.default_rng(0).standard_normal((256, 256), np.float32)
    smooth = cv2.GaussianBlur(np.pad(noise, 4, "wrap"), (0, 0), 0.9)[4:-4, 4:-4]
    return np.ascontiguousarray(smooth / smooth.std())


class Surface:
    def __init__(self, paint: np.ndarray) -> None:
        """`paint` is RGBA, and is painted in place. Where its alpha is 0, there is bare paper."""
        self.paint, shape = paint, paint.shape[:2]
        self.wet = np.zeros(shape, np.float32)
        """From 0 to 1: how readily oil mixes with what lies there."""
        self.strokes = np.zeros(shape, np.int32)
        """The number of the stroke that last touched each pixel."""
        self.sheet = paint, paint.copy(), self.strokes, np.zeros(shape, np.float32), self.wet
        self.last: Stroke | None = None

    def settle(self) -> None:
        """Let the last stroke be as wet for the next as its medium is."""
        if self.last:
            self.wet[self.strokes == self.last.number] = self.last.tool.brush == "oil"


class Stroke:
    """One touch of a brush, which grows as its points arrive."""

    def __init__(self, surface: Surface, tool: Tool) -> None:
        self.number: int = surface.last.number + 1 if surface.last else 1
        self._sheet, self.tool, surface.last = surface.sheet, tool, self
        self._load, self._run = np.zeros((dabs.BRISTLES, 7)), 0.0
        self._last: np.ndarray | None = None

    def extend(self, points: np.ndarray) -> Part:
        """Go on through (N, 4) points: x, y, pressure and tilt. Returns what may have changed."""
        tool, path = self.tool, points.astype(float)
        least, pressure, tilt = LIGHTEST[tool.brush], points[:, 2], points[:, 3]
        width = (least + (1 - least) * pressure) * (1 + LEANING[tool.brush] * tilt**2)
        path[:, 2], path[:, 3] = (
            np.maximum(tool.size / 2 * width, THINNEST),
            pressure * (1 - 0.4 * tilt**2),
        )
        if self._last is not None or len(path) == 1:
            path = np.vstack([path[:1] if self._last is None else self._last, path])
        self._last, (red, green, blue) = path[-1:], map(float, tool.colour)
        self._run = dabs.lay(
            self._sheet, _tile(), BRUSHES.index(tool.brush), self.number, (red, green, blue),
            self._load, path, self._run,
        )  # fmt: skip
        reach, size = 1.6 * path[:, 2].max() + 6, self._sheet[0].shape[1::-1]
        ends = path[:, :2].min(axis=0) - reach, path[:, :2].max(axis=0) + reach
        (left, top), (right, bottom) = np.clip(ends, 0, size).astype(int).tolist()
        return np.s_[top:bottom, left:right]


def compile_brushes() -> None:
    Stroke(Surface(np.zeros((8, 8, 4), np.uint8)), Tool()).extend(np.ones((1, 4)))
