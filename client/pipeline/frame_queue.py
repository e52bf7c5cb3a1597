"""Taking live frames through an engine, with two under way at a time."""

import os
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future

import numpy as np

from ...stylizers.concurrency.relay import Relay, Stages, at_once
from ...stylizers.style import Engine, Painted, Staged, Style

CORES = os.cpu_count() or 1

Done = Callable[[Painted, float], None]
"""Hears of a picture, and of the seconds for which it held up the next."""


def _timed(stages: Stages[Painted], done: Done, overlapped: bool) -> Stages[None]:
    started = time.monotonic()
    yield next(stages)
    next(stages)
    following = time.monotonic() - started
    yield
    started = time.monotonic()
    result, painting = at_once(stages), time.monotonic() - started
    done(result, max(following, painting) if overlapped else following + painting)


class FrameQueue:
    def __init__(self) -> None:
        self._relay, self._overlapped = Relay(), True
        self._under_way: deque[list[Future[list[None]]]] = deque()

    def await_room(self, busy_cores: int = 0) -> None:
        """Until the next frame would not have to queue. It raises what an earlier one raised.

        With no core to spare, two frames at a time are no more frames, and each is twice as late.
        """
        self._overlapped = CORES - busy_cores > 1
        while len(self._under_way) > self._overlapped:
            self._under_way.popleft()[-1].result()
        if self._under_way and (end := self._under_way[0][-2]).exception():
            self._under_way.clear()
            end.result()

    def start(self, engine: Engine | None, frame: np.ndarray, style: Style, done: Done) -> None:
        """Without an engine, the frame stays plain. `done` hears of the frames in their order."""
        if isinstance(engine, Staged) and style.keyframes:
            stages = _timed(engine.stages(frame, style, live=True), done, self._overlapped)
            self._under_way.append(self._relay.start(stages))
            return
        while self._under_way:
            self._under_way.popleft()[-1].result()
        started = time.monotonic()
        done(engine.stylize(frame, style) if engine else Painted(frame), time.monotonic() - started)

    def close(self) -> None:
        self._relay.close()
