"""Measuring the demo as a visitor meets it."""

import time
from collections import deque
from typing import NamedTuple

import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...protocol.messages import Status
from ..pipeline.feed import Frame
from ..pipeline.picture import Picture
from .stroke_timer import StrokeTimer

MEMORY = 100_000
"""Frames. A window left open for days is measured on its last hour."""
STALLED_S = 3.0
"""A trainer that has reported no new step for this long is not training, whatever it says."""


class Shown(NamedTuple):
    trainer: str
    """training, idle, or nothing if it was neither."""
    gap: float
    latency: float


class Meter:
    def __init__(self, strokes: StrokeTimer) -> None:
        self._strokes = strokes
        self._first_paint_at: float | None = None
        self._first_style_at: float | None = None
        self._last: Picture | None = None
        self._last_at = 0.0
        self._frames: deque[Shown] = deque(maxlen=MEMORY)
        self._steps, self._last_steps, self._stepped_at = 0, 0, -STALLED_S
        self._details: set[float] = set()

    def painted(self, keyframe: Keyframe, photo: Frame) -> None:
        """A scan arrived."""
        self._first_paint_at = self._first_paint_at or photo.captured_at
        self._strokes.scanned(keyframe, photo.captured_at)

    def _trainer(self, status: Status | None, now: float) -> str:
        if status is None:
            return ""
        if status.steps > self._last_steps:
            self._steps, self._stepped_at = self._steps + status.steps - self._last_steps, now
        self._last_steps = status.steps  # It falls when the trainer starts afresh.
        if status.state == "training" and now - self._stepped_at < STALLED_S:
            return "training"
        return "idle" if status.state == "idle" else ""

    def shown(self, picture: Picture, status: Status | None) -> None:
        if picture is self._last or picture.revision is None:
            return
        now = time.perf_counter()
        trainer = self._trainer(status, now)
        if self._last:
            latency = now - picture.frame.captured_at
            self._frames.append(Shown(trainer, now - self._last_at, latency))
        self._last, self._last_at, self._first_style_at = picture, now, self._first_style_at or now
        self._details.add(picture.detail)
        self._strokes.shown(picture.revision, now)

    def _rate(self, trainer: str) -> float | None:
        gaps = [frame.gap for frame in self._frames if frame.trainer == trainer]
        return len(gaps) / sum(gaps) if len(gaps) > 5 else None

    def report(self) -> dict[str, float | None]:
        """A figure is None if the run was too short to measure it."""
        latencies = [frame.latency for frame in self._frames]
        paint, style = self._first_paint_at, self._first_style_at
        return {
            "fps": self._rate("training"),
            "fps_idle": self._rate("idle"),
            "train_steps": self._steps,
            "detail_min": min(self._details, default=None),
            "latency_ms_p95": 1000 * float(np.percentile(latencies, 95)) if latencies else None,
            "first_style_s": style - paint if paint and style else None,
        } | self._strokes.report(time.perf_counter())
