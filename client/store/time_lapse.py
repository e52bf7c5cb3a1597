"""Filming how a painting came to be. What was undone is left out."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress

import cv2
import numpy as np

from ...media.paintings.alpha import blend
from ...media.paintings.bare import paper_of
from ...media.paintings.document import Document
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...media.video.writers import Output
from ...synthesis.levels import ramp
from .canvas_view import canvas_picture
from .changes import Damaged
from .revisions import State

RATE, SECONDS, LAST_HOLD_S = 24, 8, 1
MOST_STATES = 48
"""They are all held in memory, and each is brushed over the last."""
PACE = 0.4
"""A step takes time by this power of its area, so a whole coat is worth many strokes."""
SWEEPS = 6, 28
"""Across and down the picture."""
WET_EDGE = 0.5
"""The share of a step over which a place takes its new paint."""


def _brushed_order(size: Size) -> np.ndarray:
    """From 0 to 1, when each place is painted: in slanting sweeps."""
    lots = np.random.default_rng(0).random(SWEEPS[::-1], np.float32)
    across, down = np.divide(SWEEPS, size)
    slant = np.array([[across, -0.5 * across, 0], [0.5 * down, down, 0]])
    flags = cv2.WARP_INVERSE_MAP | cv2.INTER_CUBIC
    return cv2.warpAffine(lots, slant, size, None, flags, cv2.BORDER_WRAP).clip(0, 1)


def _leading_to_the_last(states: np.ndarray) -> np.ndarray:
    """From (N, H, W) pixels. Wherever one came back to an earlier value, it never left it."""
    for later in range(len(states) - 1, 1, -1):
        returned = np.zeros(states.shape[1:], bool)
        for earlier in range(later - 1):
            returned |= states[earlier] == states[later]
            np.copyto(states[earlier + 1], states[later], where=returned)
    changed = [True, *(not np.array_equal(a, b) for a, b in itertools.pairwise(states))]
    return states[changed]


class TimeLapse:
    def __init__(self, frame: np.ndarray, newest_first: Iterable[State], bare: str) -> None:
        from ...tracking.mattes.stills import Sitters  # It is slow to load.

        states: list[Document] = []
        with suppress(Damaged):  # It begins as far back as it can.
            states.extend(document for document, _ in newest_first)
        if not states:
            raise Damaged
        self._finished = states[0]
        self._sitters = Sitters(frame)
        paper = paper_of(Keyframe.of(0, frame, self._finished), bare)
        self._ground = frame if paper is None else blend(np.full_like(frame, 255), frame, paper)
        chosen = np.linspace(0, len(states) - 1, min(len(states), MOST_STATES)).round()[::-1]
        pictures = np.empty((len(chosen) + 1, *frame.shape[:2], 4), np.uint8)
        cv2.cvtColor(frame, cv2.COLOR_RGB2RGBA, pictures[0])
        for picture, index in zip(pictures[1:], chosen.astype(int), strict=True):
            cv2.cvtColor(self._shown(states[index], 1), cv2.COLOR_RGB2RGBA, picture)
        kept = _leading_to_the_last(pictures.view(np.uint32)[..., 0])
        self._pictures = kept[..., None].view(np.uint8)
        self.steps = len(kept) - 1

    def _shown(self, document: Document, scale: int) -> np.ndarray:
        return canvas_picture(self._ground, document, scale=scale, sitters=self._sitters)

    def finished(self) -> np.ndarray:
        """In all its detail."""
        return self._shown(self._finished, 0)

    def pictures(self, count: int) -> Iterator[np.ndarray]:
        """From the bare frame to the finished painting."""
        pairs = itertools.pairwise(self._pictures[:, ::4, ::4])
        spans = [(np.mean(before != after) + 1e-6) ** PACE for before, after in pairs]
        ends = np.cumsum([0, *spans])
        order = _brushed_order(size_of(self._ground))
        for time in np.interp(np.linspace(ends[-1], 0, count)[::-1], ends, range(len(ends))):
            before = self._pictures[int(time)]
            after = self._pictures[min(int(time) + 1, self.steps)]
            laid = ramp(float(time) % 1 * (1 + WET_EDGE) - order, 0, WET_EDGE)
            yield cv2.cvtColor(cv2.blendLinear(after, before, laid, 1 - laid), cv2.COLOR_RGBA2RGB)


def write_time_lapse(
    frame: np.ndarray, newest_first: Iterable[State], name: str, bare: str = "auto"
) -> None:
    lapse = TimeLapse(frame, newest_first, bare)
    count = min(RATE * SECONDS, RATE // 2 * (lapse.steps + 1))
    held = RATE * LAST_HOLD_S
    with Output(name, count + held).open(size_of(frame), RATE) as write:
        for index, picture in enumerate(lapse.pictures(count), 1):
            for _ in range(1 + held * (index == count)):
                write(picture)
