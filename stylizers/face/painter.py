"""Painting one face on a canvas that travels with it."""

import cv2
import numpy as np

from ...media.pictures.images import Size
from ...synthesis.motion.flow import grey, remap
from ...synthesis.motion.mls import deform
from ...synthesis.motion.temporal import MEMORY, bilateral_mean
from ...synthesis.styleblit import every_pixel
from ..style import BOIL_HOLD, Controls
from . import regions
from .exemplar import Exemplar, features_of
from .expression import Expression, in_portrait_colours
from .landmarks import width_of

STEP = 2
"""Pixels across a guide cell."""
THRESHOLD, STRAY_COST = 40.0, 820.0
"""In levels; the second is for straying by the whole width of the face."""


def to_cells(points: np.ndarray) -> np.ndarray:
    return (points + 0.5) / STEP - 0.5


def dense_places(here: np.ndarray, there: np.ndarray, cells: Size, stride: int) -> np.ndarray:
    """(h, w, 2): where each cell's first pixel goes, by MLS on every `stride`th cell."""
    xs, ys = (
        (np.arange(-1, n // stride + 2, dtype=np.float32) + 0.5) * stride - 0.5 for n in cells
    )
    here, there = (np.ascontiguousarray(points.T, np.float32) for points in (here, there))
    places = cv2.resize(deform(here, there, STEP * xs, STEP * ys), None, fx=stride, fy=stride)
    return places[stride : stride + cells[1], stride : stride + cells[0]].copy()


class Painter:
    def __init__(self, exemplar: Exemplar, cells: Size) -> None:
        self._cells, self._memory = cells, every_pixel.new_memory(cells[1], cells[0])
        self._expression, self._count = Expression(), 0
        self._calm: np.ndarray | None = None
        self.use(exemplar)

    def use(self, exemplar: Exemplar) -> None:
        """Another state of the same painting. The chunks stay as they are."""
        self.exemplar, self._weight, self._source_marks = exemplar, -1.0, exemplar.detail

    def _marks(self, features: np.ndarray, parts: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        return cv2.merge([cv2.convertScaleAbs(features, alpha=self._weight), *parts])

    def steady(self, sitter: np.ndarray) -> np.ndarray:
        """The sitter's cells, with their noise filtered. The canvas's motion aligns the frames."""
        past = sitter if self._calm is None else self._calm
        self._calm = bilateral_mean(sitter, past[None], np.full(1, MEMORY, np.float32))
        return self._calm

    def paint(
        self, sitter: np.ndarray, points: np.ndarray, anchors: tuple[np.ndarray, np.ndarray],
        face: np.ndarray, opacity: np.ndarray, controls: Controls,
    ) -> tuple[np.ndarray, np.ndarray]:  # fmt: skip
        """The base layer in cells, and the detail layer in pixels about 128, scaled by `opacity`.

        `sitter`, `face` and `opacity` are in cells. `points` are the landmarks in pixels, and
        `anchors` further points on the canvas with their places in the exemplar.
        """
        exemplar, width, cell_points = self.exemplar, width_of(points), to_cells(points)
        here = np.concatenate([points[17:], anchors[0]])
        there = np.concatenate([exemplar.points[17:], anchors[1]])
        places = dense_places(here, there, self._cells, max(1, round(width / 140)))
        if self._weight != (weight := 0.1 + 0.5 * controls.likeness):
            self._weight = weight
            self._source_marks = self._marks(exemplar.features, exemplar.parts)

        # The sitter's features at the portrait's contrast, and the portrait's own outside the face.
        tones, inner = grey(sitter), cv2.compare(face, np.array(250.0), cv2.CMP_GT)
        own, theirs = features_of(tones, width / STEP), remap(exemplar.features, places)
        gain = min(1.6, exemplar.contrast / (cv2.meanStdDev(own, mask=inner)[1][0, 0] + 1))
        change = cv2.addWeighted(own, gain, theirs, -1, 128 * (1 - gain), dtype=cv2.CV_16S)
        change = cv2.multiply(change, face, scale=1 / 255, dtype=cv2.CV_16S)
        wanted = cv2.addWeighted(
            theirs, 1, change, min(1.0, 2 * controls.likeness), 0, dtype=cv2.CV_8U
        )
        marks = self._marks(wanted, regions.parts(tones.shape, cell_points))

        self._count += 1
        size = 2 ** (2 * controls.stroke_size - 1)
        shuffle = 1 + self._count // BOIL_HOLD if controls.boil else 0
        rules = every_pixel.Rules(
            STEP,
            THRESHOLD * size,
            STRAY_COST / width,
            round(width / 45),
            shuffle,
            controls.boil * width / 120,
        )
        guides = every_pixel.Guides(places, marks, self._source_marks, opacity)
        field = every_pixel.match_field(guides, rules, every_pixel.seed_table(), self._memory)

        # Shading multiplies, since adding grey would drain the paint's colour.
        change = regions.soft(change, 0.02 * width / STEP)
        shading = cv2.addWeighted(
            change, 0.7 * controls.likeness**1.5, face, 0, 128, dtype=cv2.CV_8U
        )
        shading = cv2.cvtColor(shading, cv2.COLOR_GRAY2RGB)
        base = cv2.multiply(remap(exemplar.base, places), shading, scale=1 / 128)
        share = cv2.min(self._expression.own_share(tones, cell_points), face)
        x, y, across, down = cv2.boundingRect(share)
        if across:
            box = np.s_[y : y + down, x : x + across]
            mine = in_portrait_colours(sitter, inner, box, exemplar.tones)
            weight = share[box] * np.float32(0.85 / 255)
            base[box] = cv2.blendLinear(mine, base[box], weight, 1 - weight)
            opacity = cv2.multiply(opacity, 255 - share // 8 * 7, scale=1 / 255)
        return base, every_pixel.vote(field, exemplar.detail, opacity, STEP)
