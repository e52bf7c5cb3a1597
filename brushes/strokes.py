"""The strokes that go over a surface."""

import functools
import itertools
from collections.abc import Iterator

import cv2
import numpy as np

from ..media.pictures.rects import Rect, covering, enlarged_rect
from . import dabs
from .catalogue import BRUSHES
from .filling import GAP, Photo, filled_area, is_unbounded, pour, thing_touched
from .surface import Surface, WetSurface
from .tools import Tool

THINNEST = 0.5
"""The paint's own pixels of radius."""
FIRST_FILL_REACH = 48
"""The frame's pixels around a touch in which a fill is first tried. It triples until it fits."""
LEG_PIXELS = 96
LEG_WIDTHS = 6
"""A leg of a stroke is no longer than the greater of these, so that its box is mostly paint."""


@functools.cache
def _noise() -> np.ndarray:
    """It repeats without a seam."""
    noise = np.random.default_rng(0).standard_normal((256, 256), np.float32)
    smooth = cv2.GaussianBlur(np.pad(noise, 4, "wrap"), (0, 0), 0.9)[4:-4, 4:-4]
    return np.ascontiguousarray(smooth / smooth.std())


def legs_of(points: np.ndarray, tool: Tool) -> Iterator[np.ndarray]:
    """A long run of points in short ones, with points added along any long straight."""
    longest = max(LEG_PIXELS, LEG_WIDTHS * tool.size)
    leg = [points[0]]
    least = most = points[0, :2]
    for start, end in itertools.pairwise(points):
        count = int(np.abs(end[:2] - start[:2]).max() // longest) + 1
        for point in np.linspace(start, end, count + 1)[1:] if count > 1 else [end]:
            least = np.minimum(least, point[:2])
            most = np.maximum(most, point[:2])
            if (most - least).max() > longest:
                yield np.array(leg)
                least = np.minimum(leg[-1][:2], point[:2])
                most = np.maximum(leg[-1][:2], point[:2])
                leg = []
            leg.append(point)
    yield np.array(leg)


class Stroke:
    """One touch of a brush, which grows as its points arrive."""

    def __init__(self, surface: WetSurface, tool: Tool, photo: Photo | None = None) -> None:
        """A fill stops at the edges of the `photo`, unless the painter has drawn it an outline."""
        self._photo = photo
        surface.strokes += 1
        surface.last_medium = BRUSHES[tool.brush].medium
        self.surface = surface
        self._number = surface.strokes
        self._tool = tool
        self._zoom = surface.size[0] / surface.frame_size[0]
        self._load = np.zeros((dabs.BRISTLES, 7))
        self._run = 0.0
        self._last: np.ndarray | None = None

    def _around(self, points: np.ndarray, reach: float) -> Rect:
        """In the frame's pixels. It has at least one, even for points outside the picture."""
        size = np.array(self.surface.frame_size)
        left, top = np.clip(points[:, :2].min(axis=0) - reach, 0, size - 1).astype(int).tolist()
        right, bottom = np.clip(points[:, :2].max(axis=0) + reach, 1, size).astype(int).tolist()
        return np.s_[top:bottom, left:right]

    def _own(self, rect: Rect) -> Rect:
        return covering(rect, self.surface.frame_size, self.surface.size)

    def _held(self, area: np.ndarray, box: Rect, point: np.ndarray) -> np.ndarray:
        """An area within a box of the paint, less what lies beyond the photo's edges."""
        whole = np.zeros(self.surface.size[::-1], np.uint8)
        whole[box] = area
        if not (self._photo and is_unbounded(whole, self._photo)):
            return area
        thing = enlarged_rect(thing_touched(self._photo, point[0, :2]), self.surface.size, box)
        return cv2.min(area, cv2.addWeighted(thing, 4, thing, 0, -382))

    def _fill(self, point: np.ndarray) -> Rect | None:
        size = self.surface.size
        x, y = self._zoom * (point[0, :2] + 0.5)
        first, self._last = self._last is None, point
        if not (first and 0 <= x < size[0] and 0 <= y < size[1]):
            return None
        rim = round(4 * GAP * self._zoom)
        for reach in (FIRST_FILL_REACH * 3**n for n in itertools.count()):
            with self.surface.window(self._own(self._around(point, reach))) as sheet:
                paint, (left, top) = sheet[0], sheet[-1]
                area = filled_area(paint, (int(x) - left, int(y) - top), self._zoom)
                across, down, width, height = cv2.boundingRect(area)
                box = np.s_[top + down : top + down + height, left + across : left + across + width]
                rows, columns = box = covering(box, size, size, rim)
                inside = np.s_[
                    rows.start - top : rows.stop - top, columns.start - left : columns.stop - left
                ]
                if all(
                    s.start >= 0 and s.stop <= n for s, n in zip(inside, area.shape, strict=True)
                ):
                    pour(
                        paint[inside], self._held(area[inside], box, point), self._tool, self._zoom
                    )
                    return covering(box, size, self.surface.frame_size)

    def extend(self, points: np.ndarray) -> Rect | None:
        """Go on through (N, 4) points: x, y, pressure and tilt. Returns what may have changed.

        Both are in the frame's pixels.
        """
        tool = self._tool
        path = points.astype(float)
        kind = BRUSHES[tool.brush]
        if kind.medium is None:
            return self._fill(path[:1])
        pressure = points[:, 2]
        tilt = points[:, 3]
        medium = dabs.MEDIA.index(kind.medium)
        width = (kind.lightest + (1 - kind.lightest) * pressure) * (1 + kind.leaning * tilt**2)
        path[:, 2] = np.maximum(tool.size / 2 * width, THINNEST / self._zoom)
        path[:, 3] = pressure * (1 - 0.4 * tilt**2)
        if self._last is not None or len(path) == 1:
            path = np.vstack([path[:1] if self._last is None else self._last, path])
        self._last = path[-1:]
        red, green, blue = map(float, tool.colour)
        brush = medium, self._number, (red, green, blue), float(tool.opacity), self._zoom
        radius = path[:, 2].max()
        creep = dabs.BLEED_RADII * radius * (medium == dabs.WATERCOLOUR) + dabs.BLEED
        reach = dabs.ROUGHEST * radius + creep + 4
        # A wash looks as far again for the wet paint that it mixes with.
        seen = self._around(path, reach + creep * (medium == dabs.WATERCOLOUR))
        with self.surface.window(self._own(seen)) as sheet:
            self._run = dabs.lay(sheet, _noise(), brush, self._load, path, self._run)
        return self._around(path, reach)


def compile_brushes() -> None:
    Stroke(Surface(np.zeros((8, 8, 4), np.uint8)), Tool()).extend(np.ones((1, 4)))
