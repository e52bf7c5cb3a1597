"""Work in a process of its own, where it holds nobody else's interpreter lock."""

import atexit
import itertools
import logging
import math
import os
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Generic, TypeVar

import cv2
import psutil

from .errors import WetpaintError
from .memory import Trimmer, keep_freed_memory
from .power import refuse_throttling
from .processes import UNSEEN, python_module
from .shared_memory import SharedMemory

T = TypeVar("T")
R = TypeVar("R")
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
TRIES = 2
"""Work that ends one helper after another would do so for ever."""

WATCH_S = 0.25
STALLED_S = 6.0
"""A helper that has work, and uses no processor time for so long, has hung."""
OVERDUE_S = 60.0
"""So has one that is this long over one job. Loading PyTorch on a slow laptop takes half of it."""
PARTING_S = 1.0
"""Both limits, for work that nobody needs any more."""
TOLD_S = 15.0
"""For so long the user is told of a hang."""

_helpers: weakref.WeakSet["Helper"] = weakref.WeakSet()
_numbers = itertools.count()
_residents: dict[int, Any] = {}
"""In a helper: the objects that live there."""
log = logging.getLogger(__name__)


def _settings() -> dict[str, str]:
    return {name: os.environ[name] for name in os.environ if name.startswith("WETPAINT_")}


class _Process:
    """It ends when its standard input closes, as it does if we die."""

    def __init__(self, name: str) -> None:
        self.settings, self.memory = _settings(), SharedMemory()
        # In a group of its own, it is not told of Ctrl+C.
        apart: dict[str, Any] = (
            {"creationflags": UNSEEN | subprocess.CREATE_NEW_PROCESS_GROUP}
            if sys.platform == "win32"
            else {"process_group": 0, "pass_fds": self.memory.descriptors}
        )
        try:
            self.child = subprocess.Popen(
                [*python_module(__name__), self.memory.handle, name],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | ONE_THREAD,
                **apart,
            )
        finally:
            self.memory.close_descriptors()
        self.hung = False
        self.unwanted = False
        """Whether nobody needs the answer to the present question."""
        self._question: object | None = None
        threading.Thread(target=self._watch, name=f"{name}'s watch", daemon=True).start()

    def _watch(self) -> None:
        """It counts its own turns and not the clock, which goes on while a laptop sleeps."""
        question, used, waited, stalled = None, 0.0, 0.0, 0.0
        with suppress(psutil.Error):
            process = psutil.Process(self.child.pid)
            while self.child.poll() is None:
                time.sleep(WATCH_S)
                if self._question is None or self._question is not question:
                    question, waited, stalled = self._question, 0.0, 0.0
                    continue
                # On Windows, a virtual environment's Python only starts the real one.
                family = process, *process.children(recursive=True)
                before, used = used, sum(sum(each.cpu_times()[:2]) for each in family)
                waited += WATCH_S
                stalled = stalled + WATCH_S if used == before else 0.0
                if stalled > STALLED_S or waited > (PARTING_S if self.unwanted else OVERDUE_S):
                    self.hung = True
                    for each in family:
                        each.kill()

    def ask(self, question: object) -> Any:
        assert self.child.stdin and self.child.stdout
        self.unwanted = False
        self._question = object()
        try:
            self.memory.send(question, self.child.stdin)
            return self.memory.receive(self.child.stdout)
        finally:
            self._question = None

    def close(self) -> None:
        self.child.kill()
        with suppress(OSError), self.child:  # That closes its pipes, and waits for it.
            pass


class Helper:
    """It starts with its first piece of work, and again if it has died or hung."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._thread = ThreadPoolExecutor(1, name)
        self._process: _Process | None = None
        self.departed: list[int] = []
        """The numbers of residents that nobody needs any more."""
        self._hung_at = -math.inf
        _helpers.add(self)
        atexit.register(self._close)

    @property
    def problem(self) -> str:
        lately = time.perf_counter() - self._hung_at < TOLD_S
        return f"The {self._name} stopped answering, and was started again." * lately

    @property
    def pid(self) -> int | None:
        return process.child.pid if (process := self._process) else None

    def _close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.close()

    def _call(self, function: Callable[..., R], arguments: tuple[Any, ...]) -> R:
        if self._process and self._process.settings != _settings():
            self._close()
        departed = [self.departed.pop() for _ in range(len(self.departed))]
        for _ in range(TRIES):
            try:
                self._process = self._process or _Process(self._name)
                result, error = self._process.ask((function, arguments, departed))
            except (EOFError, OSError):
                process = self._process
                self._close()
                if process and process.unwanted:
                    raise WetpaintError(f"The {self._name} was stopped.") from None
                log.warning("The %s has stopped, and is being started again.", self._name)
                self._hung_at = time.perf_counter() if process and process.hung else self._hung_at
                continue
            if error:
                raise error
            return result
        raise WetpaintError(
            f"The {self._name} keeps stopping: close other programs to free some memory, "
            "or run `wetpaint doctor`."
        )

    def submit(self, function: Callable[..., R], *arguments: Any) -> Future[R]:
        """The function must have a name in its module. It gets copies of the arguments."""
        return self._thread.submit(self._call, function, arguments)

    def retire(self) -> Future[None]:
        """End the process after the work that is waiting, and with it all that it has seen."""
        return self._thread.submit(self._close)

    def hurry(self) -> None:
        """Give up the work that is under way, unless it ends soon."""
        if process := self._process:
            process.unwanted = True


def all_helpers() -> list[Helper]:
    return list(_helpers)


def _call_on(
    number: int, make: Callable[[], T], method: Callable[..., R], arguments: tuple[Any, ...]
) -> R:
    if number not in _residents:
        _residents[number] = make()
    return method(_residents[number], *arguments)


class Resident(Generic[T]):
    """An object that lives in a helper. A new helper makes it afresh."""

    def __init__(self, helper: Helper, make: Callable[[], T]) -> None:
        self._helper, self._make, self._number = helper, make, next(_numbers)
        weakref.finalize(self, helper.departed.append, self._number)

    def submit(self, method: Callable[..., R], *arguments: Any) -> Future[R]:
        # The future holds us, or the object could be made after it has departed.
        answer = self._helper.submit(_call_on, self._number, self._make, method, arguments)
        answer.add_done_callback(lambda _: self)
        return answer


def serve(handle: str) -> None:
    keep_freed_memory()
    refuse_throttling()
    cv2.setNumThreads(0)  # None but the caller's. Only on Linux would a variable say so.
    memory, answers = SharedMemory(handle), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # What a library prints is no answer.
    trimmer = Trimmer()
    with suppress(EOFError, OSError):
        while True:
            function, arguments, departed = memory.receive(sys.stdin.buffer)
            for number in departed:
                _residents.pop(number, None)
            try:
                answer = function(*arguments), None
            except Exception as error:
                answer = None, error
            memory.send(answer, answers)
            function = arguments = answer = None  # They may show someone who has since left.
            trimmer.now_and_then()
    os._exit(0)


if __name__ == "__main__":
    from . import helpers  # The work that comes refers to that, and not to this copy of it.

    helpers.serve(sys.argv[1])
