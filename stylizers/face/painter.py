"""Painting one face on a canvas that travels with it."""

from dataclasses import replace

import cv2
import numpy as np

from ...media.paintings.alpha import blend
from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.masks import where
from ...synthesis.motion.drawing import draw_through
from ...synthesis.motion.flow import grey, remap
from ...synthesis.motion.temporal import MEMORY, bilateral_mean
from ...synthesis.motion.warps import uv_between
from ...synthesis.styleblit import every_pixel
from ...tracking.people.landmarks import width_of
from ...tracking.people.person import Face
from ...tracking.sitters import regions
from ..style import BOIL_HOLD, Controls
from .brushwork import STEP, Brushwork
from .exemplar import Exemplar, features_of
from .expression import in_portrait_colours, own_share
from .likeness import own_marks

THRESHOLD, STRAY_COST = 40.0, 820.0
"""In levels; the second is for straying by the whole width of the face."""
GRID_WIDTH, SNAP = 110, 2
"""Cells across the face in its warp, and how firmly the paint keeps to whole pixels."""
SOONEST = 3
"""Strokes are laid anew no more often than once in this many frames."""
FAINTEST = 24
GRAIN = 128 - 9, 128 + 9
"""Levels. So much of the brushwork shows on the sitter's own face. More would be features."""


def to_cells(points: np.ndarray) -> np.ndarray:
    return (points + 0.5) / STEP - 0.5


class FacePainter:
    def __init__(self, exemplar: Exemplar, cells: Size, width: float) -> None:
        self._cells, self._memory = cells, every_pixel.new_memory(cells[1], cells[0])
        self.exemplar, self._count = exemplar, 0
        zoom = min(1.0, STEP * GRID_WIDTH / width)
        self._grid = round(zoom * cells[0]), round(zoom * cells[1])
        self._calm: np.ndarray | None = None
        self._brushwork: Brushwork | None = None
        self._laid_at, self._laid_for = 0, None

    def use(self, exemplar: Exemplar) -> None:
        """Another state of the same painting. The chunks stay as they are."""
        self.exemplar = exemplar
        self._brushwork = self._brushwork and replace(self._brushwork, exemplar=exemplar)

    def _steady(self, sitter: np.ndarray) -> np.ndarray:
        """The sitter's tones, with their noise filtered. The canvas's motion aligns the frames."""
        past = sitter if self._calm is None else self._calm
        self._calm = bilateral_mean(sitter, past[None], np.full(1, MEMORY, np.float32))
        return grey(self._calm)

    def _change(self, own: np.ndarray, theirs: np.ndarray, face: np.ndarray) -> np.ndarray:
        """The sitter's features at the portrait's contrast, less the portrait's, within the
        face.
        """
        inner = cv2.compare(face, np.array(250.0), cv2.CMP_GT)
        gain = min(1.6, self.exemplar.contrast / (cv2.meanStdDev(own, mask=inner)[1][0, 0] + 1))
        change = cv2.addWeighted(own, gain, theirs, -1, 128 * (1 - gain), dtype=cv2.CV_16S)
        return cv2.multiply(change, face, scale=1 / 255, dtype=cv2.CV_16S)

    def _lay(
        self, own: np.ndarray, points: np.ndarray, here: np.ndarray, there: np.ndarray,
        face: np.ndarray, controls: Controls,
    ) -> Brushwork:  # fmt: skip
        exemplar, width = self.exemplar, width_of(points)
        uv = uv_between(here, there, self._cells, max(1, round(width / 140)), STEP).copy()
        theirs, weight = remap(exemplar.features, uv), 0.1 + 0.5 * controls.likeness
        share = min(1.0, 2 * controls.likeness)
        wanted = cv2.addWeighted(
            theirs, 1, self._change(own, theirs, face), share, 0, dtype=cv2.CV_8U
        )
        marks, source_marks = (
            cv2.merge([cv2.convertScaleAbs(features, alpha=weight), *parts])
            for features, parts in (
                (wanted, regions.parts(own.shape, to_cells(points))),
                (exemplar.features, exemplar.parts),
            )
        )
        rules = every_pixel.Rules(
            STEP,
            THRESHOLD * 2 ** (2 * controls.stroke_size - 1),
            STRAY_COST / width,
            round(width / 45),
            1 + self._count // BOIL_HOLD if controls.boil else 0,
            controls.boil * width / 120,
        )
        guides = every_pixel.Guides(uv, marks, source_marks, np.full_like(own, 255))
        field = every_pixel.match_field(guides, rules, every_pixel.seed_table(), self._memory)
        return Brushwork(exemplar, here, uv, field)

    def _own_face(
        self, out: np.ndarray, sitter: np.ndarray, points: np.ndarray, face: np.ndarray,
        shut: tuple[float, ...], likeness: float, gains: np.ndarray,
    ) -> None:  # fmt: skip
        """What no portrait has: a shut eye, the inside of a mouth, glasses or a beard."""
        points = to_cells(points)
        shares = own_share(sitter.shape, points, shut), own_marks(grey(sitter), points, likeness)
        if not (shares := [each for each in shares if each is not None]):
            return
        share = np.maximum.reduce(shares)
        face = cv2.resize(face, size_of(sitter))
        x, y, across, down = cv2.boundingRect(where((share := cv2.min(share, face)) > FAINTEST))
        if across:
            box, inner = (
                np.s_[y : y + down, x : x + across],
                (face > 0.9 * face.max()).view(np.uint8),
            )
            under = out[STEP * y : STEP * (y + down), STEP * x : STEP * (x + across), :3]
            palette = (self.exemplar.tones * gains).clip(0, 255)
            mine = in_portrait_colours(sitter, inner, box, palette)
            mine = cv2.resize(mine, size_of(under), interpolation=cv2.INTER_CUBIC)
            paint = under.copy()
            grain = cv2.addWeighted(paint, 1, cv2.blur(paint, (5, 5)), -1, 128).clip(*GRAIN)
            mine = cv2.addWeighted(mine, 1, grain, 1, -128)
            under[:] = blend(mine, paint, share[box])

    def paint(
        self, out: np.ndarray, sitter: np.ndarray, points: np.ndarray,
        anchors: tuple[np.ndarray, np.ndarray], face: np.ndarray, opacity: np.ndarray,
        seen: Face, controls: Controls, gains: np.ndarray | None = None,
    ) -> None:  # fmt: skip
        """Paint on the RGBA canvas `out`, whose `sitter` is in cells.

        `points` are the landmarks in pixels, and `anchors` further points on the canvas with their
        places in the exemplar. The mask of the `face` and the float `opacity` have any size.
        With `gains` for its skin, it becomes the sitter's face, and else it stays the portrait's.
        """
        width, self._count, grid = width_of(points), self._count + 1, self._grid
        here, face = np.concatenate([points[17:], anchors[0]]), cv2.resize(face, grid)
        on_grid = width * grid[0] / out.shape[1]
        own, age = (
            features_of(self._steady(shrink(sitter, grid)), on_grid),
            self._count - self._laid_at,
        )
        wish = (
            controls.stroke_size,
            round(controls.likeness, 1),
            controls.boil and self._count // BOIL_HOLD,
        )
        strained = self._brushwork and age >= SOONEST and self._brushwork.overstretched(here, width)
        if self._brushwork is None or strained or wish != self._laid_for:
            there = np.concatenate([self.exemplar.points[17:], anchors[1]])
            in_cells = (cv2.resize(layer, self._cells) for layer in (own, face))
            self._brushwork = self._lay(
                next(in_cells), points, here, there, next(in_cells), controls
            )
            self._laid_at, self._laid_for = self._count, wish
        shifts, theirs = self._brushwork.bent(here, points, seen.gaze, grid)
        # Shading multiplies, since adding grey would drain the paint's colour.
        change = regions.soft(self._change(own, theirs, face), 0.02 * on_grid)
        shading = 1 + change * np.float32(0.45 * controls.likeness**1.5 / 128)
        opacity = cv2.resize(opacity, grid)
        draw_through(out, self._brushwork.paint, shifts, opacity, shading, snap=SNAP, tint=gains)
        face = cv2.convertScaleAbs(face * opacity.clip(0, 1))
        own_face = (0.0, np.ones(3)) if gains is None else (controls.likeness, gains)
        self._own_face(out, sitter, points, face, seen.shut, *own_face)
