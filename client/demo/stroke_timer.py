"""Timing the simulated artist's strokes, from under the hand to the screen."""

from collections.abc import Callable
from itertools import compress

import cv2
import numpy as np

from ...calibration.colour.paint import strongest_channel
from ...media.paintings.keyframes import Keyframe
from ...simulator.sitting import Mark, colours_at

GRACE_S = 2.0
"""Strokes uncovered this close to the end of a run have not had their chance, and do not count."""


class StrokeTimer:
    def __init__(self, marks: list[Mark], artwork_at: Callable[[np.ndarray], np.ndarray]) -> None:
        """`marks` grows as the artist works."""
        self._marks, self._artwork_at = marks, artwork_at
        self._last: np.ndarray | None = None
        self._read_at: np.ndarray | None = None
        """For each pixel of the painting: the time of the photo that it was last changed by."""
        self._revisions: dict[Mark, int] = {}
        self._delays: dict[Mark, float] = {}

    def _arrived(self, marks: list[Mark], keyframe: Keyframe, read_at: np.ndarray) -> np.ndarray:
        """For each: whether most of it was read since it was drawn, and looks more new than old."""
        counts = np.array([len(mark.places) for mark in marks])
        places, before, after = (
            np.concatenate(each)
            for each in zip(*((m.places, m.before, m.after) for m in marks), strict=True)
        )
        painted = colours_at(keyframe.mask, places) / 255
        seen = 255 + painted * (colours_at(keyframe.painting, places) - 255)
        old, new, newest = (
            np.linalg.norm(seen - colours, axis=1)
            for colours in (before, after, self._artwork_at(places))
        )
        fresh = colours_at(read_at, places)[:, 0] >= np.repeat([m.drawn_at for m in marks], counts)
        shown = (fresh & (np.minimum(new, newest) < old)).astype(int)
        return np.add.reduceat(shown, np.cumsum(counts) - counts) >= counts / 2

    def scanned(self, keyframe: Keyframe, captured_at: float) -> None:
        before, self._last = (
            self._last,
            cv2.resize(keyframe.painting, None, None, 0.5, 0.5, cv2.INTER_NEAREST),
        )
        if before is None or self._read_at is None:
            self._read_at = np.full(self._last.shape[:2], captured_at)
        else:
            self._read_at[strongest_channel(cv2.absdiff(before, self._last)) > 0] = captured_at
        if waiting := [mark for mark in list(self._marks) if mark not in self._revisions]:
            for mark in compress(waiting, self._arrived(waiting, keyframe, self._read_at)):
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
