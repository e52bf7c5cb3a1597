"""How the live stages run and hand things to each other."""

import logging
import os
import sys
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from ..media.errors import WetpaintError

T = TypeVar("T")
RETRY_S = 0.5

log = logging.getLogger(__name__)


class Latest(Generic[T]):
    """Holds only the newest item, so that a slow reader skips items and never falls behind."""

    def __init__(self) -> None:
        self.item: T | None = None
        self._changed = threading.Condition()

    def put(self, item: T | None) -> None:
        with self._changed:
            self.item = item
            self._changed.notify_all()

    def after(self, seen: T | None, timeout: float = 0.1) -> T | None:
        """The newest item once it is not `seen`, or None if time runs out."""
        with self._changed:
            arrived = self._changed.wait_for(lambda: self.item not in (None, seen), timeout)
            return self.item if arrived else None


class Stage:
    """Repeats one step on a thread of its own. A step that fails is reported and tried again.

    Stages that are not `urgent` give way to those that make the live picture.
    """

    def __init__(
        self, name: str, step: Callable[[], object], pause: float = 0.0, urgent: bool = False
    ) -> None:
        self.problem = ""
        """Why the last step failed, in a sentence for the user. Empty if it did not."""
        self._step, self._pause, self._stop = step, pause, threading.Event()
        self._urgent = urgent
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._thread.start()

    def _run(self) -> None:
        if not self._urgent and sys.platform == "linux":  # Only Linux has a priority per thread.
            thread = threading.get_native_id()
            os.setpriority(os.PRIO_PROCESS, thread, max(6, os.getpriority(os.PRIO_PROCESS, thread)))
        while not self._stop.wait(RETRY_S if self.problem else self._pause):
            try:
                self._step()
                self.problem = ""
            except WetpaintError as error:
                self.problem = str(error)
            except Exception as error:
                problem = f"The {self._thread.name} failed ({error}) and is being tried again."
                if problem != self.problem:
                    log.exception("The %s failed.", self._thread.name)
                self.problem = problem

    def stop(self) -> None:
        self._stop.set()
        self._thread.join(10)
