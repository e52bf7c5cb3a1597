"""Holding the frame rate on a slow machine by working at a smaller size."""

import statistics

DETAILS = (1.0, 0.8, 0.62, 0.48, 0.36)
TOO_SLOW_S, FAST_ENOUGH_S = 1 / 18, 1 / 26
WINDOW_S = 4.0
"""Long enough that a burst of other work does not move the median."""
WORTH_IT, RETRY_S = 0.85, 60.0
"""Following people costs the same at any size. A step down that leaves more than this share of a
frame's time is undone, and not tried again for so long."""
CRAWLING_S = 1 / 6
"""Slower than this, any gain counts, and the machine is better off with the face engine."""
FIRST_WAIT_S, LONGEST_WAIT_S = 10.0, 600.0


class Governor:
    """A change of size redraws the strokes, so it steps down readily and up ever more warily."""

    def __init__(self) -> None:
        self._level = 0
        self._times: list[float] = []
        self._window_start: float | None = None
        self._wait, self._may_rise_at = FIRST_WAIT_S, 0.0
        self._before: tuple[int, float] | None = None
        """The level and the typical time from which it has just stepped down."""
        self._may_fall_at = 0.0

    @property
    def detail(self) -> float:
        return DETAILS[self._level]

    @property
    def struggling(self) -> bool:
        """Whether the picture has had to become plainly coarse."""
        return self._level >= len(DETAILS) - 2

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
            self._level, self._may_fall_at = before[0], now + RETRY_S
        elif typical > TOO_SLOW_S and self._level < len(DETAILS) - 1 and now >= self._may_fall_at:
            self._before = self._level, typical
            # Each change costs a new look at the keyframes, so one should be enough.
            coarser = range(self._level + 1, len(DETAILS))
            enough = (n for n in coarser if typical * (DETAILS[n] / self.detail) ** 2 < TOO_SLOW_S)
            self._level = next(enough, coarser[-1])
            self._may_rise_at, self._wait = now + self._wait, min(2 * self._wait, LONGEST_WAIT_S)
        elif self._level and now > self._may_rise_at:
            growth = DETAILS[self._level - 1] / self.detail
            self._level -= typical * growth < FAST_ENOUGH_S
