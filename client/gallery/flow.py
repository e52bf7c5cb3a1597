"""A visitor's way through the installation, as named states."""

import math
import time
from collections import deque
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path

from ...media.errors import WetpaintError
from ...media.files import unused_name, write_atomically
from ..config import Config
from ..studio import Studio
from .archive import prune

PRUNE_EVERY_S, BOUNCE_S = 60.0, 0.4
MARK = "visitor"
"""A file of this name in a keyframe's folder says whose it is, and outlasts a crash."""


class State(StrEnum):
    ATTRACT = "attract"
    POSE = "pose"
    COUNTDOWN = "countdown"
    PRINT = "print"
    PAINT = "paint"
    RECORD = "record"
    RESET = "reset"


ON_PRESS = {
    State.ATTRACT: State.POSE,
    State.POSE: State.COUNTDOWN,
    State.PRINT: State.PAINT,
    State.PAINT: State.RECORD,
    State.RECORD: State.RESET,
}
ON_TIMEOUT = {
    State.POSE: State.ATTRACT,
    State.COUNTDOWN: State.PRINT,
    State.PRINT: State.PAINT,
    State.PAINT: State.RESET,
    State.RECORD: State.RESET,
    State.RESET: State.ATTRACT,
}


class Gallery:
    """Any thread may press. One thread calls `tick`, which does the work."""

    def __init__(self, studio: Studio, config: Config, print_sheet: Callable[[int], None]) -> None:
        self._studio, self._config, self._print_sheet = studio, config, print_sheet
        self._archive, self._takes = studio.project.path / "visitors", studio.recorder.folder
        self._wishes: deque[str] = deque(maxlen=1)
        self.state, self._since = State.ATTRACT, time.monotonic()
        self._pressed_at = self._pruned_at = -math.inf
        self._number: int | None = None
        self._visit: Path | None = None
        self._revision = 0
        for number in studio.project.keyframes:
            if (studio.project.folder_of(number).path / MARK).exists():
                self._end_visit()
                self._begin_visit(number)
                self.state = State.PAINT

    def press(self) -> None:
        if (now := time.monotonic()) - self._pressed_at > BOUNCE_S:
            self._pressed_at = now
            self._wishes.append("press")

    def reset(self) -> None:
        self._wishes.append("reset")

    @property
    def _seconds_left(self) -> float:
        limit = getattr(self._config.visitors, f"{self.state}_s", math.inf)
        return limit - (time.monotonic() - self._since)

    @property
    def text(self) -> str:
        seconds = math.ceil(min(max(self._seconds_left, 0), 10**6))
        return getattr(self._config.texts, self.state).replace("{seconds}", str(seconds))

    def _begin_visit(self, number: int) -> None:
        self._number = number
        self._visit = unused_name(self._archive / time.strftime("visit-%Y%m%d-%H%M%S"))
        self._studio.recorder.folder = self._visit
        self._studio.focus_on(number)
        write_atomically(self._studio.project.folder_of(number).path / MARK, b"")

    def _end_visit(self) -> None:
        studio = self._studio
        studio.recorder.stop()
        if self._number in studio.project.keyframes:
            studio.project.remove_keyframe(self._number, self._visit)
        if self._number is not None:
            studio.focus_on(None)
        self._number, self._visit, studio.recorder.folder = None, None, self._takes
        self._pruned_at = -math.inf

    def _enter(self, state: State) -> None:
        """If the state's work fails, the visitor goes on all the same, but for a failed reset."""
        if state == State.RESET:
            self._end_visit()
        self.state, self._since = state, time.monotonic()
        try:
            if state == State.PRINT:
                self._begin_visit(number := self._studio.freeze())
                self._print_sheet(number)
            elif state == State.RECORD:
                self._studio.recorder.start()
        except WetpaintError as error:
            self._studio.project.notices.append(str(error))
            self.state = self.state if self._number else State.ATTRACT

    def tick(self) -> None:
        keyframe = self._studio.project.keyframes.get(self._number or 0)
        if keyframe and keyframe.revision != self._revision:
            self._revision = keyframe.revision
            if self.state == State.PAINT or (self.state == State.PRINT and keyframe.painted):
                self._enter(State.PAINT)  # Nobody is timed out while they paint.
        wish = self._wishes.pop() if self._wishes else None
        if wish == "reset":
            self._enter(State.RESET)
        elif wish and self.state in ON_PRESS:
            self._enter(ON_PRESS[self.state])
        elif self._seconds_left <= 0:
            self._enter(ON_TIMEOUT[self.state])
        if time.monotonic() - self._pruned_at > PRUNE_EVERY_S:
            self._pruned_at = time.monotonic()
            prune(self._archive, self._config.visitors, self._visit)
