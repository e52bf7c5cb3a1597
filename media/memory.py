"""Keeping the memory of one frame's arrays for the next."""

import ctypes
import platform

LARGEST_KEPT = 24 * 2**20
M_ARENA_MAX, ARENAS = -8, 2
"""By default each thread gets an arena of its own, and each arena keeps its own freed arrays."""


def keep_freed_memory() -> None:
    """Once glibc has freed a large block, it reuses smaller ones. Elsewhere this does nothing.

    Otherwise it hands them back to the system, and page faults take a tenth of a frame's time.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, ARENAS)
    bytes(LARGEST_KEPT)
