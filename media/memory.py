"""Keeping the memory of one frame's arrays for the next."""

LARGEST_KEPT = 24 * 2**20


def keep_freed_memory() -> None:
    """Once glibc has freed a large block, it reuses smaller ones. Elsewhere this does nothing.

    Otherwise it hands them back to the system, and page faults take a tenth of a frame's time.
    """
    bytes(LARGEST_KEPT)
