"""Starting one of LiteRT's interpreters."""

import importlib
import os
import threading
from collections.abc import Generator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

from ..media.errors import WetpaintError
from ..media.windows_refusals import why_refused

STANDARD_ERROR = 2

_starting = threading.Lock()
_greeted = threading.Event()


@contextmanager
def _hushed() -> Generator[None]:
    """The first in a process announces itself from C++, and has no setting against that."""
    kept = None
    with suppress(OSError), open(os.devnull, "wb") as nowhere:  # A window may have no stderr.
        kept = os.dup(STANDARD_ERROR)
        os.dup2(nowhere.fileno(), STANDARD_ERROR)
    try:
        yield
        _greeted.set()
    finally:
        if kept is not None:
            os.dup2(kept, STANDARD_ERROR)
            os.close(kept)


def load_litert() -> Any:
    try:
        return importlib.import_module("ai_edge_litert.interpreter")
    except (ImportError, OSError) as error:
        raise WetpaintError(
            why_refused() or f"LiteRT does not load ({error}): install Wetpaint again."
        ) from error


def interpreter_of(model: bytes, threads: int) -> Any:
    interpreter = load_litert().Interpreter(model_content=model, num_threads=threads)
    with _starting, nullcontext() if _greeted.is_set() else _hushed():
        interpreter.allocate_tensors()
    return interpreter
