"""The live engine, from a frame to its picture: bend first, and tear last."""

import functools
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, resize, shrink, size_of, within
from ...synthesis.masks import where
from ...synthesis.motion.parts import enlarged_part, part_where
from ...synthesis.motion.temporal import bilateral_mean
from ...synthesis.strokes.blending import over
from ...synthesis.strokes.recolouring import recolour
from ..style import BOIL_HOLD, Needs, Painted, Style
from ..tracking.scene import Scene, grid_for
from ..tracking.tracker import Tracker
from .bending import Bending, compile_bending
from .coverage import coverage_of_tears
from .guide import Guide
from .mending import Mending
from .shading import shade, shading
from .shelf import Shelf
from .tuning import Tuning, strictness, tune

FAINT = 0.02
"""A tear that shows less than this is not mended."""


def _working_size(scene: Scene, detail: float) -> Size:
    frame, small = size_of(scene.picture), size_of(scene.small)
    size = frame if detail == 1 else within(frame, 16 * small[0] * small[1])
    return max(size[0], scene.grid[0]), max(size[1], scene.grid[1])


class LiveEngine:
    reach = 0
    needs = Needs(
        ("stroke_size", "faithfulness", "boil"), trainer=True, recognition=True, adapts=True
    )

    def __init__(self) -> None:
        self._pool, self._count = ThreadPoolExecutor(1, "strokes"), 0
        self.tracker, self.mending, self._guide = Tracker(), Mending(), Guide()
        self._bending = Bending(self.tracker)
        self._layers: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None
        """The guide, the coverage and the opacity of the tears. Only the torn part is kept up."""

    def compile(self, scrap: Keyframe) -> None:
        compile_bending(scrap)
        paint = np.dstack([scrap.painting, scrap.mask])
        recolour(scrap.frame, scrap.frame, paint, 0 * scrap.mask)
        bilateral_mean(scrap.frame, scrap.frame[None], np.ones(1, np.float32))

    def _wobble(self, grid: Size, cells: float) -> np.ndarray | None:
        """A smooth random field, which changes every few frames."""
        if not cells:
            return None
        rng = np.random.default_rng(self._count // BOIL_HOLD)
        noise = rng.normal(0, 0.7 * cells, (grid[1] // 5, grid[0] // 5, 2))
        return cv2.resize(noise.astype(np.float32), grid)

    def _mend(
        self, paint: np.ndarray, scene: Scene, shelf: Shelf, style: Style, tuning: Tuning
    ) -> None:
        opened = self.tracker.opened
        torn = where(cv2.resize(opened, scene.grid) > FAINT)
        if self.tracker.anew or not torn.any():
            self.mending.clear()
        # Chunks beside a tear are searched too, so the guide reaches past it.
        rim = round(1.5 * tuning.spacing / shelf.scale / 2) + 2
        if not (part := part_where(torn, shelf.size, rim)):
            return
        coarse = shrink(paint, scene.grid)
        colours, guessed = self._guide.draft(
            self.tracker.lead, coarse, torn, rim, style, tuning.ink
        )
        coverage = coverage_of_tears(guessed, coarse[..., 3], torn, self.tracker, style)
        smalls = colours, coverage, cv2.convertScaleAbs(opened, alpha=255)
        if not self._layers or size_of(self._layers[0]) != shelf.size:
            guide = cv2.resize(colours, shelf.size)
            self._layers = guide, guide[..., 0].copy(), guide[..., 0].copy()
        for layer, small in zip(self._layers, smalls, strict=True):
            layer[part] = enlarged_part(small, shelf.size, part)
        self.mending.choose(scene.flow, torn, self._layers[0], shelf.sources, shelf.places, tuning)
        rows, columns = part_where(torn, shelf.size) or part
        middle = (rows.start + rows.stop) // 2
        draw = functools.partial(self.mending.draw, paint, shelf.sources, *self._layers, tuning)
        upper = self._pool.submit(draw, (slice(rows.start, middle), columns))
        draw((slice(middle, rows.stop), columns))
        upper.result()

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        if not style.keyframes:
            return Painted(frame)
        tracker, live, self._count = self.tracker, neighbours is None, self._count + 1
        scene = Scene(frame, grid_for(size_of(frame), style.detail))
        self._guide.begin(scene.small, style, self._pool)
        tracker.follow(scene, style.keyframes, live)
        shelf, emptied = self._bending.stock(style, _working_size(scene, style.detail), live)
        self.mending.forget(emptied)
        tuning = tune(style.controls, shelf.scale)
        wobble = self._wobble(scene.grid, tuning.boil / shelf.scale / 2)
        # With one keyframe, the drawing need not wait to hear which shows where.
        alone = len(tracker.shares) == 1 and {tracker.lead: np.ones(scene.shape, np.float32)}
        drawing = self._pool.submit(self._bending.draw, alone, wobble) if alone else None
        tracker.judge(strictness(style.controls))
        paint = drawing.result() if drawing else self._bending.draw(tracker.shares, wobble)
        small = scene.small if tracker.anew else self._guide.calm
        gains = self._pool.submit(shading, small, tracker, tuning.likeness)
        self._mend(paint, scene, shelf, style, tuning)
        picture, opacity = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB), cv2.extractChannel(paint, 3)
        shade(picture, gains.result())
        if opacity.min() < 255:
            over(picture, resize(shrink(frame, shelf.size), shelf.size), cv2.bitwise_not(opacity))
        revision = max(key.revision for key in style.keyframes.values())
        uncovered = where((tracker.torn > 0.5) | (cv2.resize(opacity, scene.grid) < 128))
        return Painted(resize(picture, size_of(frame)), revision, uncovered)
