"""Measuring the demo as a visitor meets it."""

import time
from collections import deque

import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ...simulator.sitting import Mark
from ..pipeline.feed import Frame
from ..pipeline.picture import Picture

MEMORY = 100_000
"""Frames. A window left open for days is measured on its last hour."""


class Meter:
    def __init__(self, marks: list[Mark]) -> None:
        self._marks = marks
        self._scanned: dict[Mark, int] = {}
        self._stroke_delays: dict[Mark, float] = {}
        self._first_paint_at: float | None = None
        self._first_style_at: float | None = None
        self._last: Picture | None = None
        self._last_at = 0.0
        self._frames: deque[tuple[bool, float, float]] = deque(maxlen=MEMORY)

    def painted(self, keyframe: Keyframe, photo: Frame) -> None:
        """A scan arrived. A mark counts as scanned once the painting has its colour."""
        self._first_paint_at = self._first_paint_at or photo.captured_at
        for mark in self._marks:
            if mark not in self._scanned and mark.uncovered_at <= photo.captured_at:
                x, y = (mark.place * size_of(keyframe.painting)).astype(int)
                seen = keyframe.painting[y, x]
                nearer = np.linalg.norm(seen - mark.after) < np.linalg.norm(seen - mark.before)
                if nearer and keyframe.mask[y, x]:
                    self._scanned[mark] = keyframe.revision

    def shown(self, picture: Picture, training: bool) -> None:
        if picture is self._last or picture.revision is None:
            return
        now = time.monotonic()
        if self._last:
            self._frames.append((training, now - self._last_at, now - picture.frame.captured_at))
        self._last, self._last_at, self._first_style_at = picture, now, self._first_style_at or now
        for mark, revision in list(self._scanned.items()):
            if revision <= picture.revision:
                self._stroke_delays.setdefault(mark, now - mark.uncovered_at)

    def report(self) -> dict[str, float | None]:
        """A figure is None if the run was too short to measure it."""

        def rate(training: bool) -> float | None:
            gaps = [gap for state, gap, _ in self._frames if state == training]
            return len(gaps) / sum(gaps) if len(gaps) > 5 else None

        latencies, delays = [f[2] for f in self._frames], list(self._stroke_delays.values())
        paint, style = self._first_paint_at, self._first_style_at
        return {
            "fps": rate(training=True),
            "fps_idle": rate(training=False),
            "latency_ms_p95": 1000 * float(np.percentile(latencies, 95)) if latencies else None,
            "first_style_s": style - paint if paint and style else None,
            "stroke_to_screen_s": float(np.median(delays)) if delays else None,
        }
