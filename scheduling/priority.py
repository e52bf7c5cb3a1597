"""Which threads go first, when there are more than cores."""

import os
import sys
import threading

URGENT = 0
"""The niceness of the live picture's threads."""
PROMPT = 2
"""Of those that bring new strokes."""
PATIENT = 6
"""Of the rest."""


def give_way(niceness: int = PATIENT) -> None:
    """Let the live picture's threads go before this one. Only Linux has a priority per thread."""
    if sys.platform == "linux":
        thread = threading.get_native_id()
        now = os.getpriority(os.PRIO_PROCESS, thread)
        os.setpriority(os.PRIO_PROCESS, thread, max(niceness, now))
