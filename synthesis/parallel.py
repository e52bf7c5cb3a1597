"""Spreading a kernel over the cores. The shares must not depend on each other."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import cv2

_helpers = ThreadPoolExecutor(64, "kernel")
SMALL = 12_000
"""Fewer pixels than this are done sooner than a thread wakes."""


def spread(kernel: Callable[..., object], pixels: int, *arguments: Any) -> None:
    """Call `kernel(*arguments, share, shares)` for each share. OpenCV's thread count rules."""
    shares = max(1, min(cv2.getNumThreads(), pixels // SMALL))
    others = [_helpers.submit(kernel, *arguments, share, shares) for share in range(1, shares)]
    kernel(*arguments, 0, shares)
    for other in others:
        other.result()


def together(*jobs: Callable[[], Any]) -> list[Any]:
    """The results of jobs that release the GIL, done side by side if there are cores for it."""
    if cv2.getNumThreads() < 2:
        return [job() for job in jobs]
    others = [_helpers.submit(job) for job in jobs[1:]]
    return [jobs[0](), *(other.result() for other in others)]
