"""Which threads go first, when there are more than cores."""

import os
import sys
import threading

import psutil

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


def step_back(niceness: int) -> None:
    """The same on any system, where it holds for the whole process."""
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        who = threading.get_native_id() if sys.platform == "linux" else 0
        os.setpriority(os.PRIO_PROCESS, who, max(niceness, os.getpriority(os.PRIO_PROCESS, who)))
