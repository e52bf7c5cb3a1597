"""Keeping time."""

import time


class Metronome:
    """Keeps a rate without drifting, and without hurrying after a delay."""

    def __init__(self, rate: float) -> None:
        self._period, self._due = 1 / rate, 0.0

    def wait(self, period: float | None = None) -> None:
        """`period` stands in for the usual one, this once."""
        now = time.perf_counter()
        self._due = max(self._due + (period or self._period), now - self._period / 2)
        time.sleep(max(0.0, self._due - now))


class Allowance:
    """Seconds of work that come in at a steady share of the time, and can be saved up to `most`."""

    def __init__(self, share: float, most: float) -> None:
        self._share, self._most, self._left, self._at = share, most, most, time.perf_counter()

    def left(self, now: float) -> float:
        """Below zero when more has been spent than has come in."""
        self._left = min(self._most, self._left + self._share * (now - self._at))
        self._at = now
        return self._left

    def spend(self, seconds: float) -> None:
        self._left -= seconds
