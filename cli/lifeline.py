"""Ending a child process with its parent, even a killed one."""

import os
import threading
from collections.abc import Callable


def when_parent_ends(action: Callable[[], object]) -> None:
    """Call it after the heavy imports: on Windows, a pending read of stdin stalls loading DLLs."""

    def wait() -> None:
        while os.read(0, 1):
            pass
        action()

    threading.Thread(target=wait, name="lifeline", daemon=True).start()
