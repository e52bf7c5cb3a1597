"""Timing work that several threads or machines do at once."""

import threading
import time


class Stopwatch:
    """It runs for as long as anyone who has started it has not stopped it."""

    def __init__(self) -> None:
        self._lock, self._users, self._since, self._total = threading.Lock(), 0, 0.0, 0.0

    def _tick(self, users: int) -> None:
        now = time.perf_counter()
        self._total += now - self._since if self._users else 0
        self._users, self._since = self._users + users, now

    def start(self) -> None:
        with self._lock:
            self._tick(1)

    def stop(self, *_: object) -> None:
        with self._lock:
            self._tick(-1)

    __enter__, __exit__ = start, stop

    def lap(self) -> float:
        """The seconds that it has run since this was last asked."""
        with self._lock:
            self._tick(0)
            total, self._total = self._total, 0.0
        return total
