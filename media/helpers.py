"""Work in a process of its own, where it holds nobody else's interpreter lock."""

import atexit
import itertools
import logging
import os
import subprocess
import sys
import weakref
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Generic, TypeVar

from .errors import WetpaintError
from .memory import Trimmer, keep_freed_memory
from .processes import UNSEEN, python_module
from .shared_memory import SharedMemory

T = TypeVar("T")
R = TypeVar("R")
ONE_THREAD = {"OPENCV_FOR_THREADS_NUM": "1", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
TRIES = 2
"""Work that ends one helper after another would do so for ever."""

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

    def ask(self, question: object) -> Any:
        assert self.child.stdin and self.child.stdout
        self.memory.send(question, self.child.stdin)
        return self.memory.receive(self.child.stdout)

    def close(self) -> None:
        self.child.kill()
        with suppress(OSError):
            self.child.__exit__(None, None, None)


class Helper:
    """It starts with its first piece of work, and again if it has died."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._thread = ThreadPoolExecutor(1, name)
        self._process: _Process | None = None
        self.departed: list[int] = []
        """The numbers of residents that nobody needs any more."""
        atexit.register(self._close)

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
                log.warning("The %s has stopped, and is being started again.", self._name)
                self._close()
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

    def interrupt(self) -> None:
        """For one that hangs. Its work is tried again by a new one."""
        if process := self._process:
            process.child.kill()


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
