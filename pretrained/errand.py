"""Fetching models in the background, so that nothing waits for the network."""

import logging
import threading
import time
from collections.abc import Generator
from contextlib import contextmanager, suppress

from .catalogue import Model, find
from .fetching import Tell, fetch_absent, lacking

RETRY_S, RECHECK_S = 600.0, 2.0
"""Between downloads that fail, and between checks for a model that was fetched by hand."""
log = logging.getLogger(__name__)


class _CalledOff(BaseException):
    """Ends a download from within its progress report."""


class Errand:
    """Only its own thread writes `progress` and `problem`, so any other may read them."""

    def __init__(self, wanted: list[Model]) -> None:
        self.wanted, self._stop = wanted, threading.Event()
        self.progress = self.problem = ""
        """A few words while a download runs, and a sentence while a model cannot be had."""
        threading.Thread(target=self._run, name="model fetcher", daemon=True).start()

    @contextmanager
    def _watch(self, title: str) -> Generator[Tell]:
        def tell(done: float) -> None:
            if self._stop.is_set():
                raise _CalledOff
            self.progress = f"{title}: {done:.0%}"

        try:
            tell(0)
            yield tell
        finally:
            self.progress = ""

    def _run(self) -> None:
        absent, due = self.wanted, 0.0
        with suppress(_CalledOff):
            while True:
                if time.perf_counter() >= due:
                    for reason in set(fetch_absent(absent, self._watch).values()):
                        log.info("%s", reason)
                    due = time.perf_counter() + RETRY_S
                absent = [model for model in absent if not find(model)]
                self.problem = lacking(absent)
                if not absent or self._stop.wait(RECHECK_S):
                    return

    def close(self) -> None:
        self._stop.set()
