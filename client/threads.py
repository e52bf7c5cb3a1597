"""How the live stages run and hand things to each other."""

import logging
import sys
import threading
import time
from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

from ..media.devices.logins import blanked
from ..media.errors import WetpaintError
from ..scheduling.priority import PATIENT, give_way

T = TypeVar("T")
RETRY_S = 0.5
LOCK_TURN_S = 0.0005
"""A frame takes Python's lock hundreds of times, and may wait so long for it each time."""
WINDOWS_TURN_S = 0.001
"""There Python rounds the wait down to milliseconds, and with none a waiting thread spins."""

_stepping_since: dict[threading.Thread, float] = {}
log = logging.getLogger(__name__)


def take_short_turns(platform: str = sys.platform) -> None:
    turn = WINDOWS_TURN_S if platform == "win32" else LOCK_TURN_S
    sys.setswitchinterval(min(sys.getswitchinterval(), turn))


def stuck_stages(seconds: float) -> list[str]:
    """The names of the stages that have been in one step for longer than this."""
    now = time.perf_counter()
    return [thread.name for thread, since in list(_stepping_since.items()) if now - since > seconds]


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


class Watched(Protocol):
    @property
    def problem(self) -> str:
        """What is wrong at present, in a sentence for the user. Empty if nothing is."""
        ...


class Stage:
    """Repeats one step on a thread of its own. A step that fails is reported and tried again."""

    def __init__(
        self, name: str, step: Callable[[], object], pause: float = 0.0, niceness: int = PATIENT
    ) -> None:
        self.problem = ""
        """Why the last step failed, in a sentence for the user. Empty if it did not."""
        self._step, self._pause, self._stop = step, pause, threading.Event()
        self._niceness = niceness
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._thread.start()

    def _run(self) -> None:
        give_way(self._niceness)
        while not self._stop.wait(RETRY_S if self.problem else self._pause):
            _stepping_since[self._thread] = time.perf_counter()
            try:
                self._step()
                self.problem = ""
            except WetpaintError as error:
                self.problem = str(error)
            except Exception as error:
                problem = blanked(
                    f"The {self._thread.name} failed ({error}) and is being tried again."
                )
                if problem != self.problem:
                    log.exception("The %s failed.", self._thread.name)
                self.problem = problem
            del _stepping_since[self._thread]

    def stop(self) -> None:
        self._stop.set()
        self._thread.join(10)
