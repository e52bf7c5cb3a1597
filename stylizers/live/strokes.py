"""The stroke pass: the chunks of one picture size, carried from frame to frame."""

from concurrent.futures import Executor

import cv2
import numpy as np

from ...synthesis.strokes import mosaic, territory
from ...synthesis.strokes.chunks import CHUNK, advect, respace
from ...synthesis.strokes.matching import match
from ...synthesis.strokes.search import search
from ...synthesis.styleblit.at_points import blit
from ..style import BOIL_HOLD
from .shelf import Shelf
from .tuning import Tuning

FADE_STEP, TINT_STEP = 0.25, 0.34
BAND_ROWS = 64


class StrokePass:
    def __init__(self, shelf: Shelf) -> None:
        self._shelf, self._scale = shelf, shelf.size[0] / shelf.small_size[0]
        self.chunks = np.zeros(0, CHUNK)
        self._around = np.zeros((0, 0), np.int32)
        self._spacing, self._count = 0.0, 0

    def forget(self, slots: list[int]) -> None:
        lost = np.isin(self.chunks["slot"], slots)
        self.chunks["slot"][lost], self.chunks["matched"][lost] = -1, 0
        self.chunks["fade"][np.isin(self.chunks["old_slot"], slots)] = 0

    def follow(self, flow: np.ndarray, tuning: Tuning, anew: bool) -> bool:
        """Move the chunks into this frame. Returns whether they had to start over."""
        anew = anew or tuning.spacing != self._spacing
        chunks = self.chunks[:0] if anew else self.chunks
        advect(chunks, flow, self._scale)
        width, height = self._shelf.size
        self.chunks, self._around = respace(chunks, height, width, tuning.spacing)
        self._spacing, self._count = tuning.spacing, self._count + 1
        return anew

    def match(
        self, scene: np.ndarray, fields: dict[int, np.ndarray], tuning: Tuning, rounds: int
    ) -> None:
        points = np.column_stack([self.chunks["x"], self.chunks["y"]])
        cutting = self._scale, tuning.largest, tuning.threshold, 0
        offers = np.stack([blit(points, field, *cutting) for field in fields.values()])
        homes, slots = self._shelf.homes * (1, 1, self._scale), np.array(list(fields))
        for turn in range(self._count, self._count + rounds):
            sources, rules = self._shelf.sources, tuning.matching
            match(
                self.chunks,
                self._around,
                scene,
                sources,
                homes,
                slots,
                offers,
                rules,
                turn % 2 == 0,
            )

    def search(self, guide: np.ndarray, tuning: Tuning, rounds: int) -> None:
        shelf = self._shelf
        for turn in range(rounds):
            seed = (self._count * 3 + turn) % 2**30
            search(
                self.chunks,
                self._around,
                guide,
                shelf.sources,
                shelf.places,
                tuning.searching,
                seed,
            )

    def ease(self, at_once: bool) -> None:
        """Advance the cross-fades between paintings, and the guide's hold on each chunk."""
        chunks = self.chunks
        fade_step, tint_step = (1.0, 1.0) if at_once else (FADE_STEP, TINT_STEP)
        chunks["fade"] = np.maximum(chunks["fade"] - fade_step, 0)
        chunks["tint"] = np.where(chunks["matched"], np.maximum(chunks["tint"] - tint_step, 0), 1)

    def _boil(self, tuning: Tuning) -> np.ndarray:
        """(N, 2): a smooth random wobble, which changes every few frames."""
        if not tuning.boil:
            return np.zeros((len(self.chunks), 2), np.int32)
        rng, cell = np.random.default_rng(self._count // BOIL_HOLD), 2.5 * tuning.spacing
        width, height = (int(side / cell) + 2 for side in self._shelf.size)
        wobble = rng.normal(0, tuning.boil / 2, (height, width, 2)).round().astype(np.int32)
        left, top = rng.random(2)
        columns, rows = self.chunks["x"] / cell + left, self.chunks["y"] / cell + top
        return wobble[rows.astype(int), columns.astype(int)]

    def draw(self, layers: mosaic.Layers, tuning: Tuning, pool: Executor) -> np.ndarray:
        out, boil = np.empty_like(layers.frame), self._boil(tuning)
        cones, (height, width) = territory.ragged_cones(tuning.spacing), out.shape[:2]
        rows, reach = self.chunks["y"], cones.shape[1] / 2 + 1
        finish = mosaic.Finish(tuning.freedom, tuning.tolerance, tuning.seam)

        def band(top: int) -> None:
            near = np.flatnonzero((rows > top - reach) & (rows < top + BAND_ROWS + reach))
            chunks = self.chunks.take(near)
            claims = territory.claim(chunks, cones, top, min(BAND_ROWS, height - top), width)
            mosaic.draw(chunks, boil[near], claims, top, self._shelf.sources, layers, finish, out)

        def drain() -> None:
            for top in tops:
                band(top)

        tops = iter(range(0, height, BAND_ROWS))
        helper = pool.submit(drain)
        drain()
        if not helper.cancel():
            helper.result()
        return out

    def uncovered(self) -> np.ndarray:
        """A small mask of the chunks that match no keyframe, or only a bare part of one."""
        chunks, (width, height), cell = self.chunks, self._shelf.size, self._spacing
        x, y = chunks["x"].astype(int), chunks["y"].astype(int)
        u, v = (x + chunks["dx"]).clip(0, width - 1), (y + chunks["dy"]).clip(0, height - 1)
        covered = (chunks["matched"] > 0) & (self._shelf.sources.paint[chunks["slot"], v, u, 3] > 0)
        columns, rows = max(1, round(width / cell)), max(1, round(height / cell))
        votes = np.zeros((rows, columns), np.float32)
        votes[y * rows // height, x * columns // width] = np.where(covered, -1, 1)
        return cv2.compare(cv2.blur(votes, (3, 3)), np.array(0.05), cv2.CMP_GT)
