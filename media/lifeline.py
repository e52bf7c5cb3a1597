"""Ending a child process with its parent, even a killed one."""

import os
import threading
from collections.abc import Callable


def when_parent_ends(action: Callable[[], object]) -> None:
    """The parent holds the other end of our standard input.

    That pipe is moved aside first. On Windows many libraries look at the standard input as they
    load, and would wait there for as long as a read of it is pending.
    """
    pipe = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def wait() -> None:
        while os.read(pipe, 1):
            pass
        action()

    threading.Thread(target=wait, name="lifeline", daemon=True).start()
