"""A source, read on its own thread."""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...media.devices.cameras import Camera
from ...media.devices.network_cameras import Stream
from ...media.devices.sources import Playback, Source
from ...media.pictures.images import resize, size_of, within
from ...media.video.cadence import steady_rate
from ...media.video.frames import Footage
from ...scheduling.priority import PATIENT
from ..threads import Latest, Stage

JUST_NOW_S, OUT_S = 0.3, 2.0
"""A webcam in the dark gives a frame within the first. After the second, it is not just slow."""
PERIOD_OVER = 60
"""Frames."""
SCENE_PIXELS = 1920 * 1080


@dataclass(frozen=True, eq=False)
class Frame:
    image: np.ndarray
    captured_at: float
    """By time.perf_counter()."""
    played: tuple[Footage, int] | None = None
    """Which frame it is of footage that is playing."""


class Feed:
    """The newest frame of whichever source is plugged in."""

    def __init__(self, name: str, max_pixels: int, niceness: int = PATIENT) -> None:
        self.frames: Latest[Frame] = Latest()
        self.source: Source | None = None
        self._name, self._max_pixels, self._niceness = name, max_pixels, niceness
        self._stage: Stage | None = None
        self.plugged_at = 0.0
        self.listener: Callable[[Frame], object] | None = None
        """It hears of every frame, on the reading thread."""
        self._read_at: deque[float] = deque(maxlen=PERIOD_OVER)

    @property
    def rate(self) -> float:
        """Frames a second, as a file's header should give them."""
        if isinstance(source := self.source, Playback):
            return source.footage.rate
        return steady_rate(np.diff(list(self._read_at)).tolist())

    @property
    def period(self) -> float:
        """The usual seconds between its frames, of late."""
        gaps = np.diff(list(self._read_at)[-PERIOD_OVER // 4 :])
        return float(np.median(gaps)) if len(gaps) else 0.0

    @property
    def problem(self) -> str:
        if self._stage and self._stage.problem:
            return self._stage.problem
        if self.is_camera and self.frames.item and self.age > OUT_S:
            return f"The {self._name} sends no picture: check its cable and its power."
        return ""

    @property
    def age(self) -> float:
        """Of the newest frame, in seconds."""
        frame = self.frames.item
        return time.perf_counter() - frame.captured_at if frame else math.inf

    @property
    def out(self) -> bool:
        """Whether its newest frame, if it has one, shows the past."""
        return self.age > OUT_S

    def present_frame(self) -> Frame | None:
        """One from just now, which it waits a little for."""
        return (
            self.frames.item
            if self.age < JUST_NOW_S
            else self.frames.after(self.frames.item, OUT_S)
        )

    @property
    def is_camera(self) -> bool:
        """Whether it shows what is happening now."""
        return isinstance(self.source, Camera | Stream)

    def plug(self, source: Source | None) -> None:
        """Close the present source, and read this one from now on."""
        if self._stage and self.source:
            self._stage.stop()
            self.source.close()
        self.frames.put(None)
        self._read_at.clear()
        self.source, self.plugged_at = source, time.perf_counter()
        self._stage = (
            Stage(self._name, lambda: self._read(source), niceness=self._niceness)
            if source
            else None
        )

    def _read(self, source: Source) -> None:
        image, now = source.read(), time.perf_counter()
        self._read_at.append(now)
        playing = isinstance(source, Playback) and not source.paused
        played = (source.footage, source.position) if playing else None  # pyright: ignore
        frame = Frame(resize(image, within(size_of(image), self._max_pixels)), now, played)
        if listener := self.listener:
            listener(frame)
        self.frames.put(frame)
