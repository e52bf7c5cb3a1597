"""The second composition: the whole painting, moved by the sitter."""

from dataclasses import replace

import cv2
import numpy as np

from ...media.pictures.images import Size
from ...tracking.people.landmarks import centre_of, moved, similarity, tilt_of, width_of
from ...tracking.people.person import Face
from ...tracking.sitters import regions
from ...tracking.sitters.cover import FOREHEAD
from ..style import Controls, Portrait
from .exemplar import Exemplar
from .painter import STEP, FacePainter, to_cells

MOST_SWAY, MOST_TILT = 0.12, 12.0
"""In face widths and degrees. Further, the painting would show what lies behind the head."""
SETTLING = 0.005
"""How quickly the sitter's present place comes to count as their place of rest."""


class WholePainting:
    def __init__(self, portrait: Portrait, size: Size) -> None:
        self.portrait, self.size = portrait, size
        self._cells = -(-size[0] // STEP), -(-size[1] // STEP)
        self._painter = FacePainter(exemplar := self._fit(portrait), self._cells, exemplar.width)
        self._rest: np.ndarray | None = None

    def _fit(self, portrait: Portrait) -> Exemplar:
        """The painting fills the frame if its head then fits, and otherwise stands between bars."""
        own, size = np.array(portrait.image.shape[1::-1]), np.array(self.size)
        scale = min(
            (size / own).max(),
            max((size / own).min(), size.min() / width_of(portrait.points) / 2.1),
        )
        spare = size - scale * own
        corner = np.where(
            spare > 0, spare / 2, (size / 2 - scale * centre_of(portrait.points)).clip(spare, 0)
        )
        (left, top), (right, bottom) = (
            np.array([corner, corner + scale * own]).round().clip(0).astype(int)
        )
        self._shown = np.s_[top : min(bottom, size[1]), left : min(right, size[0])]
        return Exemplar(portrait, similarity(np.zeros(2), 0, scale, corner.round()), self.size)

    def suits(self, portrait: Portrait, size: Size) -> bool:
        same = portrait.points is self.portrait.points and size == self.size
        if same and portrait is not self.portrait:
            self.portrait = portrait
            self._painter.use(self._fit(portrait))
        return same

    def _placing(self, points: np.ndarray) -> np.ndarray:
        """From the frame on to the painted head, keeping a damped share of the sitter's motion."""
        exemplar, centre = self._painter.exemplar, centre_of(points)
        self._rest = centre if self._rest is None else self._rest + SETTLING * (centre - self._rest)
        sway = MOST_SWAY * np.tanh((centre - self._rest) / width_of(points) / MOST_SWAY * 0.6)
        tilt = tilt_of(exemplar.points) + MOST_TILT * np.tanh(tilt_of(points) / MOST_TILT * 0.7)
        to = centre_of(exemplar.points) + sway * exemplar.width
        return similarity(centre, tilt - tilt_of(points), exemplar.width / width_of(points), to)

    def _animate(self, frame: np.ndarray, track: Face, controls: Controls) -> np.ndarray:
        painter, exemplar = self._painter, self._painter.exemplar
        matrix = self._placing(track.points)
        points = exemplar.points + track.presence * (moved(track.points, matrix) - exemplar.points)
        sitter = cv2.warpAffine(frame, matrix / STEP, self._cells, borderMode=cv2.BORDER_REPLICATE)
        face = regions.fill(
            np.zeros(sitter.shape[:2], np.uint8),
            regions.outline(to_cells(points), np.full(7, 0.7), 0.85),
            255,
        )
        # Hair and jaw go with the head as one piece; the painting's edges stay where they are.
        head = regions.outline(exemplar.points, FOREHEAD)
        head = np.concatenate([head, regions.outline(exemplar.points, FOREHEAD, 1.45)[17:]])
        rigid = cv2.estimateAffinePartial2D(exemplar.points, points, None, cv2.LMEDS)[0]
        carried = moved(head, rigid)
        carried[:17] += (points[:17] - carried[:17]) * (
            0.3 + 0.6 * np.sin(np.linspace(0, np.pi, 17))
        )[:, None]
        rim = np.array(
            [
                (x, y)
                for x in np.linspace(0, 1, 4)
                for y in np.linspace(0, 1, 5)
                if x % 1 * (y % 1) == 0
            ]
        )
        anchors = (
            np.concatenate([carried, rim * self.size]),
            np.concatenate([head, rim * self.size]),
        )
        controls = replace(controls, likeness=controls.likeness * round(track.presence, 2))
        face = regions.soft(face, 0.05 * exemplar.width)
        size = STEP * self._cells[0], STEP * self._cells[1]
        out, opaque = np.zeros((*size[::-1], 4), np.uint8), np.ones((2, 2), np.float32)
        painter.paint(out, sitter, points, anchors, face, opaque, track, controls)
        return cv2.cvtColor(out, cv2.COLOR_RGBA2RGB)

    def paint(self, frame: np.ndarray, track: Face | None, controls: Controls) -> np.ndarray:
        out, still = np.zeros_like(frame), self._painter.exemplar.image[self._shown]
        if track is None:
            out[self._shown], self._rest = still, None
        else:
            share = min(1.0, 3 * track.presence)
            out[self._shown] = cv2.addWeighted(
                self._animate(frame, track, controls)[self._shown], share, still, 1 - share, 0
            )
        return out
