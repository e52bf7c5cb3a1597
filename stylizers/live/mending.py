"""Mending tears with pieces of the paintings, which travel with the scene."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.drawing import words
from ...synthesis.motion.parts import Part
from ...synthesis.strokes import mosaic
from ...synthesis.strokes.chunks import CHUNK, advect, respace
from ...synthesis.strokes.search import Sources, search
from ...synthesis.strokes.territory import ragged_cones
from .parameters import StrokeParameters

FADE_STEP = 0.25
ROUNDS_ANEW = 4


class Mending:
    def __init__(self) -> None:
        self.chunks = np.zeros(0, CHUNK)
        self._spacing, self._count = 0.0, 0

    def forget(self, slots: list[int]) -> None:
        for slot in slots:
            self.chunks["slot"][self.chunks["slot"] == slot] = -1
            self.chunks["fade"][self.chunks["old_slot"] == slot] = 0

    def clear(self) -> None:
        self.chunks = self.chunks[:0]

    def choose(
        self, flow: np.ndarray, torn: np.ndarray, guide: np.ndarray, sources: Sources,
        places: np.ndarray, parameters: StrokeParameters,
    ) -> None:  # fmt: skip
        """Move the chunks into this frame, and find paint for those in the small mask `torn`."""
        if parameters.spacing != self._spacing:
            self.clear()
        (width, height), anew = size_of(guide), not len(self.chunks)
        advect(self.chunks, flow, width / flow.shape[1])
        self.chunks, around = respace(self.chunks, height, width, parameters.spacing)
        chunks, self._spacing = self.chunks, parameters.spacing
        side = 2 * round(parameters.spacing * torn.shape[1] / width) + 1
        near = cv2.dilate(torn, np.ones((side, side), np.uint8))
        rows, columns = chunks["y"] * len(near) / height, chunks["x"] * near.shape[1] / width
        chunks["needed"] = near[rows.astype(int), columns.astype(int)] > 0
        for _ in range(ROUNDS_ANEW if anew else 1):
            self._count += 1
            search(
                chunks, around, guide, sources, places, parameters.searching, self._count % 2**30
            )
        chunks["fade"] = np.maximum(chunks["fade"] - (1 if anew else FADE_STEP), 0)

    def draw(
        self, out: np.ndarray, sources: Sources, guide: np.ndarray, coverage: np.ndarray,
        opacity: np.ndarray, parameters: StrokeParameters, part: Part,
    ) -> None:  # fmt: skip
        """Paint a part of `out`, which is RGBA. The three layers need only hold that part."""
        rows, columns = part
        box, cones = (
            (columns.start, rows.start, columns.stop, rows.stop),
            ragged_cones(parameters.spacing),
        )
        layers, finish = (guide, coverage, opacity), (parameters.freedom, parameters.seam)
        mosaic.draw(words(out), self.chunks, cones, sources, *layers, box, *finish)
