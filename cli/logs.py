"""Where a live run's troubles go: sentences to the terminal, and details to a file."""

import logging
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import contextmanager
from logging.handlers import RotatingFileHandler

import platformdirs

from ..media.devices.logins import blanked


class _Discreet(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return blanked(super().format(record))


def log_to_file(name: str = "wetpaint") -> None:
    try:
        folder = platformdirs.user_log_path("wetpaint", ensure_exists=True)
        handler = RotatingFileHandler(folder / f"{name}.log", "a", 2**20, 3, "utf-8", delay=True)
    except OSError:
        handler = logging.NullHandler()
    logging.raiseExceptions = False  # A full disk is reported once, and not for each line.
    handler.setFormatter(_Discreet("%(asctime)s %(name)s %(message)s"))
    logging.basicConfig(handlers=[handler])


@contextmanager
def echo_problems(problems: Callable[[], list[str]]) -> Generator[None]:
    """Print each problem once, when it begins."""
    stop = threading.Event()

    def echo() -> None:
        known: list[str] = []
        while not stop.wait(0.25):
            present = problems()
            for sentence in present:
                if sentence not in known:
                    print(sentence, file=sys.stderr, flush=True)
                    logging.getLogger("wetpaint").warning(sentence)
            known = present

    threading.Thread(target=echo, daemon=True).start()
    try:
        yield
    finally:
        stop.set()
