"""Keeping time."""

import time


class Metronome:
    """Keeps a rate without drifting, and without hurrying after a delay."""

    def __init__(self, rate: float) -> None:
        self._period, self._due = 1 / rate, 0.0

    def wait(self) -> None:
        now = time.monotonic()
        self._due = max(self._due + self._period, now - self._period / 2)
        time.sleep(max(0.0, self._due - now))
