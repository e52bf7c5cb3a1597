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
