"""The painter's brush marks, in chunks that travel with whatever is painted afresh."""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.motion.drawing import words
from ...synthesis.motion.parts import Part
from ...synthesis.strokes.chunks import CHUNK, advect, choose, owners, ragged_cones, respace
from ...synthesis.strokes.laying import dragged, lay
from ...tracking.poses import Tracked
from .drafting import Draft
from .lifting import Source, lifted
from .trust import Trust

SPACING, STICK, JOIN = 14, 0.7, 0.25
"""At the middle of Stroke size: small pixels between chunks, and `choose`'s rules, in contrasts."""
LIFT_BEATS = 15, 120
"""Frames between looks at the marks of a painting that is growing, and of one being learnt."""


class Marks:
    def __init__(self) -> None:
        self.chunks = np.zeros(0, CHUNK)
        self._lifted: tuple[np.ndarray, Trust, Source] | None = None
        self._age = self._count = 0

    def rest(self) -> None:
        """For a frame in which nothing is painted afresh."""
        self.chunks = self.chunks[:0]
        self._age += 1

    def source(self, paint: np.ndarray, trust: Trust) -> Source:
        """The marks of RGBA paint, or of what that was a moment ago."""
        last, self._age = self._lifted, self._age + 1
        if last and last[0].shape == paint.shape and last[1].held.shape == trust.held.shape:
            same = last[0] is paint
            if (same and last[1] is trust) or self._age < LIFT_BEATS[same]:
                return last[2]
        self._lifted, self._age = (paint, trust, lifted(paint, trust)), 0
        return self._lifted[2]

    def move(
        self, tracked: Tracked, draft: Draft, source: Source, stroke_size: float
    ) -> np.ndarray:
        """Into this frame. Returns the chunk that each small pixel belongs to."""
        size, (width, height) = 2 ** (2 * stroke_size - 1), size_of(draft.small)
        spacing, self._count = round(SPACING * size**0.7), (self._count + 1) % 2**30
        if anew := tracked.anew or not len(self.chunks):
            self.chunks = self.chunks[:0]
        advect(self.chunks, tracked.flow)
        self.chunks, around = respace(self.chunks, height, width, float(spacing))
        shown = cv2.dilate((draft.fresh > 0).view(np.uint8), np.ones((spacing | 1,) * 2))
        field = tracked.lead.layers[0].field if tracked.lead.layers else tracked.flow
        colours = cv2.medianBlur(shrink(draft.colours, size_of(shown)), 5)  # Lines are no tone.
        rules = STICK * source.contrast, JOIN * source.contrast * size, self._count
        for needed in (0 * shown, shown) if anew else (shown,):
            choose(self.chunks, around, needed, field, colours, source.cells, source.clean, *rules)
        if anew:
            self.chunks["fade"] = 0
        return owners(self.chunks, ragged_cones(float(spacing)), height, width)

    def lay(
        self, paint: np.ndarray, part: Part, draft: Draft, source: Source, nearest: np.ndarray,
        wobble: np.ndarray | None = None,
    ) -> None:  # fmt: skip
        """The draft and the marks, on a part of the carried RGBA paint."""
        chunks, marks = self.chunks.copy(), words(source.marks)
        if wobble is not None:
            shifts = 2 * wobble[(chunks["y"] / 2).astype(int), (chunks["x"] / 2).astype(int)]
            chunks["u"] += shifts[:, 0]
            chunks["v"] += shifts[:, 1]
        step = source.drag * draft.colours.shape[1] / draft.small.shape[1]
        fresh = ((draft.fresh > 0) & (step > 0)).view(np.uint8)
        colours = dragged(words(draft.colours), fresh, marks, chunks, nearest, step)
        box = part[1].start, part[0].start, part[1].stop, part[0].stop
        lay(words(paint), draft.wash(colours), box, marks, chunks, nearest)
