"""Timing the simulated artist's strokes, from under the hand to the screen."""

from collections.abc import Callable

import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...simulator.sitting import Mark, colours_at

GRACE_S = 2.0
"""Strokes uncovered this close to the end of a run have not had their chance, and do not count."""


class StrokeTimer:
    def __init__(self, marks: list[Mark], artwork_at: Callable[[np.ndarray], np.ndarray]) -> None:
        """`marks` grows as the artist works."""
        self._marks, self._artwork_at = marks, artwork_at
        self._last: Keyframe | None = None
        self._read_at: np.ndarray | None = None
        """For each pixel of the painting: the time of the photo that it was last changed by."""
        self._revisions: dict[Mark, int] = {}
        self._delays: dict[Mark, float] = {}

    def _has_arrived(self, mark: Mark, keyframe: Keyframe, read_at: np.ndarray) -> bool:
        """Whether most of it was read since it was drawn, and now looks more new than old."""
        painted = colours_at(keyframe.mask, mark.places) / 255
        seen = 255 + painted * (colours_at(keyframe.painting, mark.places) - 255)
        old, new, newest = (
            np.linalg.norm(seen - colours, axis=1)
            for colours in (mark.before, mark.after, self._artwork_at(mark.places))
        )
        fresh = colours_at(read_at, mark.places)[:, 0] >= mark.drawn_at
        return bool(np.mean(fresh & (np.minimum(new, newest) < old)) >= 0.5)

    def scanned(self, keyframe: Keyframe, captured_at: float) -> None:
        last, self._last = self._last, keyframe
        now, before = keyframe.painting[::2, ::2], (last or keyframe).painting[::2, ::2]
        if self._read_at is None:
            self._read_at = np.full(now.shape[:2], captured_at)
        self._read_at[(now[..., 0] != before[..., 0]) | (now[..., 1] != before[..., 1])] = (
            captured_at
        )
        for mark in [mark for mark in list(self._marks) if mark not in self._revisions]:
            if self._has_arrived(mark, keyframe, self._read_at):
                self._revisions[mark] = keyframe.revision

    def shown(self, revision: int, now: float) -> None:
        if len(self._delays) < len(self._revisions):
            for mark, needed in list(self._revisions.items()):
                if needed <= revision:
                    self._delays.setdefault(mark, now - mark.uncovered_at)

    def report(self, now: float) -> dict[str, float | None]:
        """A stroke that never showed counts with all the time that it has waited."""
        marks = [mark for mark in list(self._marks) if mark.uncovered_at < now - GRACE_S]
        delays = [self._delays.get(mark, now - mark.uncovered_at) for mark in marks]
        median, slow = map(float, np.percentile(delays, [50, 95])) if marks else (None, None)
        return {
            "stroke_to_screen_s": median,
            "stroke_to_screen_p95_s": slow,
            "strokes_timed": len(marks),
            "strokes_missed": sum(mark not in self._delays for mark in marks),
        }
