"""Taking live frames through an engine, with one under way in each of its stages."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...scheduling.relay import STAGES, Relay, Stages
from ...scheduling.scheduler import Scheduler
from ...stylizers.style import Engine, Painted, Staged, Style
from ...synthesis.cores import CORES
from .governor import FrameTime

if TYPE_CHECKING:
    from ...compositing.overlay import Overlay

Done = Callable[[Painted, FrameTime], None]
MOST_UNDER_WAY = min(CORES, STAGES)
"""With more than there are cores, each would be later and none sooner."""


def _timed(stages: Stages[Painted], done: Done) -> Stages[None]:
    spent = []
    while True:
        started = time.perf_counter()
        try:
            next(stages)
        except StopIteration as end:
            return done(end.value, FrameTime(spent[0], spent[1], time.perf_counter() - started))
        spent.append(time.perf_counter() - started)
        yield


class FrameQueue:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._relay = Relay()
        self._overlay: Overlay | None = None
        self._under_way: deque[Future[list[None]]] = deque()

    def await_room(self) -> None:
        """Until the next frame would not have to queue. It raises what an earlier one raised."""
        while len(self._under_way) >= MOST_UNDER_WAY:
            self._under_way.popleft().result()

    def await_all(self) -> None:
        while self._under_way:
            self._under_way.popleft().result()

    def _with_overlay(self, picture: Painted, frame: np.ndarray, style: Style) -> Painted:
        if not (style.pinned or style.backdrop.cuts):
            self._overlay = None
            return picture
        from ...compositing.overlay import Overlay  # It is slow to load.

        self._overlay = self._overlay or Overlay(self._scheduler)
        revisions = [picture.revision, *(key.revision for key in style.pinned.values())]
        revision = max((each for each in revisions if each is not None), default=None)
        made = self._overlay.over(
            picture.image, frame, style.pinned, style.backdrop, style.paintings, picture.matte
        )
        return replace(picture, pixels=made.pixels, revision=revision, clear=made.clear)

    def start(self, engine: Engine | None, frame: np.ndarray, style: Style, done: Done) -> None:
        """Without an engine, the frame stays plain. `done` hears of the frames in their order."""
        if isinstance(engine, Staged) and (style.keyframes or style.backdrop.cuts):
            stages = _timed(engine.stages(frame, style), done)
            self._under_way.append(self._relay.start(stages))
            return
        self.await_all()
        started = time.perf_counter()
        picture = engine.stylize(frame, style) if engine else Painted(frame)
        if not isinstance(engine, Staged | None):
            picture = self._with_overlay(picture, frame, style)
        done(picture, FrameTime(0, 0, time.perf_counter() - started))

    def close(self) -> None:
        self._relay.close()
