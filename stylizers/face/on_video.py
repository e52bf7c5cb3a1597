"""The first composition: a painted face, blended into the video."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.styleblit.layers import compose
from ..style import Controls, Portrait
from . import regions
from .exemplar import Exemplar
from .landmarks import centre_of, width_of
from .painter import STEP, Painter, to_cells

CANVAS = np.array([1.5, 1.85])
FACE_AT = np.array([0.5, 0.44])
"""The canvas in face widths, and where on it the face is kept."""
ROOM = 1.2
"""The face may grow or shrink by this much before it needs another canvas."""
SLACK = 0.003
"""The face moves by this share of its width before its strokes follow, so they do not shiver."""
INSET = 0.94
"""The sitter's outline maps to just inside the portrait's, so that no background leaks in."""


class FaceOnVideo:
    def __init__(self, portrait: Portrait, pose: tuple[float, float], points: np.ndarray) -> None:
        self.portrait, self.pose, self._width = portrait, pose, width_of(points)
        self._size = (np.ceil(CANVAS * self._width / (2 * STEP)) * 2 * STEP).astype(int)
        width, height = (self._size // STEP).tolist()
        self._painter = Painter(Exemplar.around_face(portrait, *pose), (width, height))
        self._centre = centre_of(points).round()
        self._skin: np.ndarray | None = None
        self._reaches: np.ndarray | None = None

    def suits(self, portrait: Portrait, pose: tuple[float, float], points: np.ndarray) -> bool:
        same_face = portrait.points is self.portrait.points and pose == self.pose
        if same_face and portrait is not self.portrait:
            self.portrait = portrait
            self._painter.use(Exemplar.around_face(portrait, *pose))
        return same_face and 1 / ROOM < width_of(points) / self._width < ROOM

    def _masks(self, sitter: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The paint's opacity, and gains that carry its colour on to the neck and ears.

        Both are made at half the size of `sitter`, and the gains count 128 as one.
        """
        small, points = cv2.resize(sitter, None, fx=0.5, fy=0.5), to_cells(points)
        skin, colour = regions.skin_likeness(cv2.blur(small, (3, 3)), points)
        skin = self._skin = (
            skin if self._skin is None else cv2.addWeighted(skin, 0.35, self._skin, 0.65, 0)
        )
        reaches = regions.hair_reaches(skin, points)
        self._reaches = (
            reaches if self._reaches is None else self._reaches + 0.08 * (reaches - self._reaches)
        )
        width, blank = width_of(points), np.zeros(skin.shape, np.uint8)

        def within(grow: float, feather: float) -> np.ndarray:
            assert self._reaches is not None
            inside = regions.fill(blank.copy(), regions.outline(points, self._reaches, grow), 255)
            return regions.soft(inside, feather * width) * np.float32(1 / 255)

        # Near its rim the paint keeps to skin, and so runs under hair and not over it.
        features = regions.fill(
            blank.copy(), cv2.convexHull(points[17:].astype(np.float32))[:, 0], 255, 0.08 * width
        )
        core = np.maximum(
            within(0.8, 0.08), regions.soft(features, 0.05 * width) * np.float32(1 / 255)
        )
        opacity = np.maximum(core, within(1.01, 0.05) * regions.soft(skin, 0.02 * width))
        halo = np.minimum(1, 1.5 * within(1.25, 0.2)) * regions.soft(skin, 0.04 * width)
        rim = cv2.copyMakeBorder(blank[1:-1, 1:-1] + 1, 1, 1, 1, 1, cv2.BORDER_CONSTANT)
        halo *= np.minimum(1, cv2.distanceTransform(rim, cv2.DIST_L1, 3) / np.float32(0.15 * width))
        tint = ((self._painter.exemplar.skin_colour + 4) / (colour + 4)).clip(0.2, 1.6) - 1
        gains = cv2.merge([cv2.convertScaleAbs(halo, alpha=128 * t, beta=128) for t in 0.8 * tint])
        return cv2.convertScaleAbs(opacity, alpha=255), gains

    def paint(
        self,
        frame: np.ndarray,
        out: np.ndarray,
        points: np.ndarray,
        share: float,
        controls: Controls,
    ) -> None:
        """Lay `share` of the painted face over `out`."""
        # The canvas moves by whole pixels, so that its chunks keep their grain as they follow.
        offset = centre_of(points) - self._centre
        self._centre += offset.round() * (np.abs(offset).max() > max(0.8, SLACK * self._width))
        corner = (self._centre - (FACE_AT * self._size).round()).astype(int)
        low, high = corner.clip(0, size_of(frame)), (corner + self._size).clip(0, size_of(frame))
        if (high <= low).any():
            return
        window = np.s_[low[1] : high[1], low[0] : high[0]]
        (left, top), (right, bottom) = (
            (low - corner).tolist(),
            (corner + self._size - high).tolist(),
        )
        canvas = cv2.copyMakeBorder(frame[window], top, bottom, left, right, cv2.BORDER_REPLICATE)
        painter, points = self._painter, points - corner
        sitter = painter.steady(cv2.resize(canvas, None, fx=1 / STEP, fy=1 / STEP))
        opacity, gains = (
            cv2.resize(m, size_of(sitter)) for m in self._masks(sitter, to_cells(points))
        )
        assert self._reaches is not None
        exemplar = painter.exemplar
        anchors = (
            regions.outline(points, self._reaches),
            regions.outline(exemplar.points, exemplar.reaches, INSET),
        )
        base, detail = painter.paint(sitter, points, anchors, opacity, opacity, controls)

        opacity = cv2.cvtColor(opacity, cv2.COLOR_GRAY2RGB)
        under = cv2.resize(
            cv2.multiply(gains, cv2.bitwise_not(opacity), scale=1 / 255), size_of(canvas)
        )
        over = cv2.resize(cv2.multiply(base, opacity, scale=1 / 255), size_of(canvas))
        painted = compose(np.ascontiguousarray(out[window]), under, over, detail, left, top)
        out[window] = (
            painted if share == 1 else cv2.addWeighted(painted, share, out[window], 1 - share, 0)
        )
