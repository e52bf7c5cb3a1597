"""Keeping the memory of one frame's arrays for the next, and no more than that."""

import ctypes
import platform
import time

import psutil

LARGEST_KEPT = 24 * 2**20
M_ARENA_MAX, ARENAS = -8, 2
"""By default each thread gets an arena of its own, and each arena keeps its own freed arrays."""
SLACK_BYTES, SELDOM_S = 40 * 2**20, 4.0
"""Freed memory goes back once a process has grown by so much, and no more often than that."""


def keep_freed_memory() -> None:
    """Once glibc has freed a large block, it reuses smaller ones. Elsewhere this does nothing.

    Otherwise it hands them back to the system, and page faults take a tenth of a frame's time.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, ARENAS)
    bytes(LARGEST_KEPT)


class Trimmer:
    """Slow work leaves holes between the arrays that stay, and glibc keeps those for ever."""

    def __init__(self) -> None:
        glibc = platform.libc_ver()[0] == "glibc"
        self._trim = ctypes.CDLL(None).malloc_trim if glibc else None
        self._due, self._least = 0.0, 0

    def now_and_then(self) -> None:
        if self._trim and time.perf_counter() > self._due:
            self._due, process = time.perf_counter() + SELDOM_S, psutil.Process()
            if process.memory_info().rss > self._least + SLACK_BYTES:
                self._trim(0)
                self._least = process.memory_info().rss + SLACK_BYTES  # A frame takes that again.
