"""The painter's brush marks, in chunks that travel with whatever is painted afresh."""

from concurrent.futures import Future, ThreadPoolExecutor

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.motion.drawing import words
from ...synthesis.motion.parts import Part
from ...synthesis.strips import in_strips
from ...synthesis.strokes.chunks import CHUNK, advect, choose, owners, ragged_cones, respace
from ...synthesis.strokes.dragging import dragged
from ...synthesis.strokes.laying import lay
from ...tracking.poses import Tracked
from ..trust.measuring import Trust
from .drafting import Draft
from .lifting import Source, lifted

SPACING, STICK, JOIN = 14, 0.7, 0.25
"""At the middle of Stroke size: small pixels between chunks, and `choose`'s rules, in contrasts."""
LIFT_BEATS = 30, 120
"""Frames between looks at the marks of a painting that is growing, and of one being learnt."""

_thread = ThreadPoolExecutor(1, "marks")


class Marks:
    def __init__(self) -> None:
        self.chunks = np.zeros(0, CHUNK)
        self._lifted: tuple[Trust, Source] | None = None
        self._lifting: Future[Source] | None = None
        self._age = self._count = 0

    def rest(self) -> None:
        """For a frame in which nothing is painted afresh."""
        self.chunks = self.chunks[:0]
        self._age += 1

    def source(self, paint: np.ndarray, trust: Trust, live: bool, thrift: int = 1) -> Source:
        """The marks of RGBA paint. Live, they are those of what that was a moment ago."""
        last, self._age = self._lifted, self._age + 1
        if self._lifting and (self._lifting.done() or not live):
            lifting, self._lifting = self._lifting, None
            last = self._lifted = last and (last[0], lifting.result())
        if not last or last[1].cells.shape[:2] != trust.held.shape:
            self._lifted, self._lifting, self._age = (trust, lifted(paint, trust)), None, 0
            return self._lifted[1]
        if size_of(last[1].marks) != size_of(paint):
            last = self._lifted = last[0], last[1].resized(size_of(paint))
            self._age = max(LIFT_BEATS) * thrift
        same = last[0].paint is trust.paint
        due = self._age >= LIFT_BEATS[same] * thrift
        if due and not self._lifting and (last[0] is not trust or not last[1].sharp):
            self._lifting = _thread.submit(lifted, paint.copy(), trust)
            self._lifted, self._age = (trust, last[1]), 0
        return last[1]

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
        (rows, columns), wash = part, draft.wash(colours, paint.shape[1])

        def strip(top: int, bottom: int) -> None:
            lay(
                words(paint),
                wash,
                (columns.start, top, columns.stop, bottom),
                marks,
                chunks,
                nearest,
            )

        in_strips(strip, rows.start, rows.stop, columns.stop - columns.start)
