"""Holding the frame rate: tracking gives way first, then the trainer, and then the size."""

from typing import NamedTuple

import numpy as np

from ...synthesis.cores import CORES

SCALES = (
    0.375, 0.4375, 0.5, 0.5625, 0.625, 0.6875, 0.75, 0.875, 1.0,
    1.125, 1.25, 1.375, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.5, 4.0, 4.5, 5.25, 6.0,
    7.0, 8.0, 9.0, 10.5, 12.0,
)  # fmt: skip
"""Of the camera's size. Neighbours are too alike for a step to show, and the usual cameras reach
the usual screens."""
WHOLE = SCALES.index(1.0)
BEHIND_S = 1 / 28
TOO_SLOW_S = 1 / 16
"""Frames that take longer than the first lose the camera's rate. Only the second costs detail."""
BEHIND_PERIODS = 30 * BEHIND_S
"""A slower camera leaves more time."""
AT_EASE = 0.8
"""Something is taken up again if a frame would then need this share of its limit. The gap keeps the
governor from hunting."""
WINDOW_S, STEP_S = 3.0, 1.0
"""Frames are judged over the first, so that a burst of other work moves no median. Once the size is
on its way, it takes a step in each of the second."""
STRIDE = 2 if CORES < 6 else 1
"""One frame in so many is tracked, and one in a further frame once that has given way."""
RATIONED = 0.3
"""The share of its time that the trainer keeps. With less, new paint would never be learnt."""
WORTH_IT = 0.08
"""The share of a frame's time that a step down must be going to save. Following people costs the
same at any size."""
FIXED = 0.3
"""The share of drawing that is done at the tracker's size, whatever the picture's."""
CRAWLING_S = 1 / 6
"""Slower than this, the machine is better off with the face engine."""


class FrameTime(NamedTuple):
    """Seconds that a frame took in each of the engine's stages."""

    looking: float
    following: float
    drawing: float

    def beat(self, cores: int, area: float = 1.0) -> float:
        """The time between pictures that this allows, at so many times the area drawn."""
        stages = self.looking, self.following, self.drawing * (FIXED + (1 - FIXED) * area)
        return max(*stages, sum(stages) / cores)


class Governor:
    """It foresees what a size will cost from the stages' own times, and so need try nothing out."""

    def __init__(self, cores: int = 2) -> None:
        self._cores = cores
        self._level = self._top = WHOLE
        self._promised = False
        self._given_up = 0
        """1 once tracking has given way, and 2 once the trainer has too."""
        self._times: list[FrameTime] = []
        self._judged_at: float | None = None
        self._window = WINDOW_S
        self._behind = BEHIND_S
        self.struggling = False
        """Whether all that it can give up is not enough."""

    @property
    def stride(self) -> int:
        return STRIDE + bool(self._given_up)

    @property
    def trainer_share(self) -> float:
        return RATIONED if self._given_up > 1 else 1.0

    @property
    def detail(self) -> float:
        """How much smaller than asked for the picture is drawn. Tracking keeps its size."""
        return SCALES[min(self._level, WHOLE)]

    @property
    def zoom(self) -> float:
        """How many times larger than the camera's the picture may be drawn."""
        return SCALES[max(self._level, WHOLE)]

    def aim_at(self, zoom: float, at_once: bool) -> None:
        """Unless `at_once`, it goes there only as far as the frame rate turns out to allow."""
        enough = (n for n, scale in enumerate(SCALES) if n >= WHOLE and scale >= 0.99 * zoom)
        if (top := next(enough, len(SCALES) - 1)) != self._top:
            self._top, self._level = top, top if at_once else min(self._level, top)
        self._promised = at_once

    def _beat_at(self, level: int, typical: FrameTime) -> float:
        return typical.beat(self._cores, (SCALES[level] / SCALES[self._level]) ** 2)

    def _is_bonus(self, level: int) -> bool:
        """A size above the camera's that nobody asked for is not worth a single frame."""
        return level > WHOLE and not self._promised

    def _limit(self, level: int) -> float:
        return self._behind if self._is_bonus(level) else max(self._behind, TOO_SLOW_S)

    def _step(self, typical: FrameTime) -> int:
        level, beat = self._level, typical.beat(self._cores)
        if beat > self._limit(level) and level:
            last_resort = self._given_up > 1 or self._is_bonus(level)
            return -(last_resort and self._beat_at(level - 1, typical) < (1 - WORTH_IT) * beat)
        return level < self._top and self._beat_at(level + 1, typical) < AT_EASE * self._limit(
            level + 1
        )

    def record(self, spent: FrameTime, now: float, period: float = 0.0) -> None:
        """Of a frame that was finished at `now`. `period` is the time between the camera's."""
        self._behind = max(BEHIND_S, BEHIND_PERIODS * min(period, CRAWLING_S))
        self._times.append(spent)
        self._judged_at = now if self._judged_at is None else self._judged_at
        if now - self._judged_at < self._window or len(self._times) < 5:
            return
        # Tracked frames and carried ones take turns, so it is the runs of them that are alike.
        times = np.array(self._times[: len(self._times) // self.stride * self.stride])
        runs = times.reshape(-1, self.stride, len(spent)).mean(axis=1)
        typical = FrameTime(*np.median(runs, axis=0).tolist())
        self._times, self._judged_at = [], now
        beat, step = typical.beat(self._cores), self._step(typical)
        self.struggling = self._given_up > 1 and not step and (beat > CRAWLING_S or not self._level)
        self._level, self._window = self._level + step, STEP_S if step else WINDOW_S
        if beat > self._behind and not step:
            self._given_up = min(self._given_up + 1, 2)
        elif beat < AT_EASE * self._behind and self._level - step >= WHOLE:
            self._given_up = max(self._given_up - 1, 0)
