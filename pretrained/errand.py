"""Fetching models in the background, so that nothing waits for the network."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from ..media.errors import WetpaintError
from .catalogue import Model, find, remedy
from .fetching import fetch

RETRY_S = 600.0
log = logging.getLogger(__name__)


class _CalledOff(BaseException):
    """Ends a download from within its progress report."""


def lacking(models: list[Model]) -> str:
    uses = " and ".join(f"{model.use.lower()} ({model.name})" for model in models)
    return f"Painting goes on without a model for {uses}: with a network, {remedy(*models)}."


def fetch_quietly(models: list[Model]) -> None:
    """For scripts: fetch what is absent, and warn if that fails."""
    with suppress(WetpaintError):
        for model in models:
            if not find(model):
                fetch(model)
    if missing := [model for model in models if not find(model)]:
        log.warning("%s", lacking(missing))


class Errand:
    def __init__(self, wanted: Callable[[], list[Model]]) -> None:
        self._wanted, self._stop = wanted, threading.Event()
        self._failed: list[Model] = []
        self.progress = ""
        """A few words while a download runs."""
        threading.Thread(target=self._run, name="model fetcher", daemon=True).start()

    @property
    def problem(self) -> str:
        failed = [model for model in self._failed if not find(model)]
        return lacking(failed) if failed else ""

    def _fetch(self, model: Model) -> bool:
        def tell(done: float) -> None:
            if self._stop.is_set():
                raise _CalledOff
            self.progress = f"Fetching {model.name}: {done:.0%}"

        try:
            fetch(model, tell)
        except WetpaintError as error:
            log.info("%s", error)
        except _CalledOff:
            pass
        self.progress = ""
        return find(model) is not None

    def _run(self) -> None:
        while True:
            missing = [model for model in self._wanted() if not find(model)]
            self._failed = [m for m in missing if not self._stop.is_set() and not self._fetch(m)]
            if not self._failed or self._stop.wait(RETRY_S):
                return

    def close(self) -> None:
        self._stop.set()
