"""The live engine, from a frame to its picture."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, resize, shrink, size_of, within
from ...synthesis.motion.camera import expose
from ...synthesis.strokes.mosaic import Layers
from ..likeness import Likeness
from ..style import Needs, Painted, Style
from .guide import Guide, with_lines
from .shelf import MOST_SLOTS, Shelf, soften
from .strokes import StrokePass
from .tracker import Tracker
from .tuning import Tuning, tune

SMALL_PIXELS = 480 * 270
"""Motion and the network work at half the picture's size, and at no more than this."""
SHORTEST_SIDE = 64
ROUNDS_ANEW = 4


class LiveEngine:
    reach = 0
    needs = Needs(("stroke_size", "faithfulness", "boil"), trainer=True, adapts=True)

    def __init__(self) -> None:
        self._pool, self._likeness = ThreadPoolExecutor(1, "strokes"), Likeness()
        self._shelf: Shelf | None = None
        self._guide = Guide()
        self._turn = 0

    def _sizes(self, frame: Size, detail: float) -> tuple[Size, Size]:
        """Those of the picture that strokes are laid on, and of the small frame."""
        half = (frame[0] + 1) // 2, (frame[1] + 1) // 2
        small = within(half, round(min(SMALL_PIXELS, half[0] * half[1]) * detail**2))
        size = frame if detail == 1 else within(frame, 9 * small[0] * small[1])
        if min(small) >= SHORTEST_SIDE // 2:
            return size, small
        small = max(small[0], SHORTEST_SIDE // 2), max(small[1], SHORTEST_SIDE // 2)
        return (2 * small[0], 2 * small[1]), small

    def _prepare(self, frame: np.ndarray, style: Style) -> tuple[Shelf, list[int]]:
        """The shelf, stocked for this frame, and its slots from the likest keyframe on."""
        size, small = self._sizes(size_of(frame), style.detail)
        slots, shelf = min(len(style.keyframes), MOST_SLOTS), self._shelf
        if not shelf or (shelf.size, shelf.small_size, len(shelf.keys)) != (size, small, slots):
            self._shelf = shelf = Shelf(size, small, slots)
            self._tracker, self._strokes = Tracker(shelf), StrokePass(shelf)
        ranking = self._likeness.rank(frame, style.keyframes)
        if emptied := shelf.stock(style.keyframes, ranking):
            self._strokes.forget(emptied)
        return shelf, [slot for n in ranking if (slot := shelf.slot_of(n)) is not None]

    def _match(
        self, canvas: np.ndarray, small: np.ndarray, cut: bool, slots: list[int], tuning: Tuning
    ) -> tuple[np.ndarray, np.ndarray, bool]:
        """Returns the scene, the filtered small frame, and whether the chunks started over."""
        calm, flow = self._tracker.filter(small)
        anew = self._strokes.follow(flow, tuning, cut)
        # The likest keyframe is measured every frame and the rest in turn, which caps their cost.
        self._turn += 1
        rivals = (
            slots[1:4] if anew else sorted(slots[1:])[self._turn % max(1, len(slots) - 1) :][:1]
        )
        fields = {slot: self._tracker.field_to(slot, calm) for slot in [slots[0], *rivals]}
        scene = soften(expose(canvas, self._tracker.gain))
        self._strokes.match(scene, fields, tuning, ROUNDS_ANEW if anew else 1)
        return scene, calm, anew

    def compile(self, scrap: Keyframe) -> None:
        self.stylize(scrap.frame, Style({scrap.number: scrap}))

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        if not style.keyframes:
            return Painted(frame)
        shelf, slots = self._prepare(frame, style)
        canvas = np.require(shrink(frame, shelf.size), requirements=["C", "W"])
        tuning = tune(style.controls, shelf.size[0] / shelf.small_size[0])
        small, cut = self._tracker.expose(shrink(canvas, shelf.small_size), slots[0])
        matching = self._pool.submit(self._match, canvas, small, cut, slots, tuning)
        try:
            colours, coverage = self._guide.draft(small, style)
            coverage = cv2.resize(coverage, shelf.size)
        finally:
            scene, calm, anew = matching.result()
        coverage = shelf.margins.trim(coverage, shelf.homes)
        guide = cv2.resize(with_lines(colours, calm, tuning.ink), shelf.size)
        self._strokes.search(guide, tuning, ROUNDS_ANEW if anew else 1)
        self._strokes.ease(at_once=anew)
        picture = self._strokes.draw(Layers(canvas, scene, guide, coverage), tuning, self._pool)
        revision = max(key.revision for key in style.keyframes.values())
        return Painted(resize(picture, size_of(frame)), revision, self._strokes.uncovered())
