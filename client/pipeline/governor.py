"""Holding the frame rate: first the trainer's time is given up, and then the picture's size."""

import statistics

SCALES = (0.36, 0.48, 0.62, 0.8, 1.0, 1.25, 1.5, 2.0, 2.25, 3.0, 4.5, 6.0, 12.0)
"""Of the camera's size. Above 1, they take the usual cameras to the usual screens."""
WHOLE = SCALES.index(1.0)
TOO_SLOW_S, FAST_ENOUGH_S = 1 / 18, 1 / 26
WINDOW_S = 4.0
"""Long enough that a burst of other work does not move the median."""
RATIONED = 0.3
"""The share of its time that the trainer keeps. With less, new paint would never be learnt."""
WORTH_IT, RETRY_S = 0.85, 60.0
"""Following people costs the same at any size. A step down that leaves more than this share of a
frame's time is undone, and not tried again for so long."""
CRAWLING_S = 1 / 6
"""Slower than this, any gain counts, and the machine is better off with the face engine."""
FIRST_WAIT_S, LONGEST_WAIT_S = 10.0, 600.0


class Governor:
    """A change of size redraws the strokes, so it steps down readily and up ever more warily."""

    def __init__(self) -> None:
        self.trainer_share = 1.0
        self._level = self._top = WHOLE
        self._times: list[float] = []
        self._window_start: float | None = None
        self._wait, self._may_rise_at, self._may_fall_at = FIRST_WAIT_S, 0.0, 0.0
        self._before: tuple[int, float] | None = None
        """The level and the typical time from which it has just stepped down."""

    @property
    def detail(self) -> float:
        """Below 1, tracking is coarser too."""
        return SCALES[min(self._level, WHOLE)]

    @property
    def zoom(self) -> float:
        """How many times larger than the camera's the picture may be drawn."""
        return SCALES[max(self._level, WHOLE)]

    @property
    def struggling(self) -> bool:
        """Whether the picture has had to become plainly coarse."""
        return self._level < 2

    def aim_at(self, zoom: float, at_once: bool) -> None:
        """Unless `at_once`, it goes there only as far as the frame rate turns out to allow."""
        enough = (n for n, scale in enumerate(SCALES) if n >= WHOLE and scale >= 0.99 * zoom)
        if (top := next(enough, len(SCALES) - 1)) != self._top:
            self._top, self._level = top, top if at_once else min(self._level, top)

    def _hold_back(self, now: float) -> None:
        self._may_rise_at, self._wait = now + self._wait, min(2 * self._wait, LONGEST_WAIT_S)

    def _fall(self, typical: float, now: float) -> None:
        if self.trainer_share > RATIONED:
            self.trainer_share = RATIONED
            self._hold_back(now)
        elif self._level and now >= self._may_fall_at:
            self._before, scale = (self._level, typical), SCALES[self._level]
            # Each change costs a new look at the keyframes, so one should be enough.
            coarser = reversed(range(self._level))
            enough = (n for n in coarser if typical * (SCALES[n] / scale) ** 2 < TOO_SLOW_S)
            self._level = max(next(enough, 0), WHOLE if self._level > WHOLE else 0)
            self._hold_back(now)

    def _rise(self, typical: float) -> None:
        finer, scale = range(self._top, self._level, -1), SCALES[self._level]
        # About half of a frame's time grows with its area.
        affordable = (n for n in finer if typical * SCALES[n] / scale < FAST_ENOUGH_S)
        if (level := next(affordable, None)) is not None:
            self._level = level
        elif typical < FAST_ENOUGH_S and self._level >= WHOLE:
            self.trainer_share = 1.0

    def record(self, spent: float, now: float) -> None:
        """A frame took `spent` seconds, and was finished at `now`."""
        self._times.append(spent)
        if self._window_start is None:
            self._window_start = now
        if now - self._window_start < WINDOW_S or len(self._times) < 5:
            return
        typical, self._times, self._window_start = statistics.median(self._times), [], now
        before, self._before = self._before, None
        if before and max(TOO_SLOW_S, WORTH_IT * before[1]) < typical < CRAWLING_S:
            self._level, self._may_fall_at = min(before[0], self._top), now + RETRY_S
        elif typical > TOO_SLOW_S:
            self._fall(typical, now)
        elif now > self._may_rise_at:
            self._rise(typical)
