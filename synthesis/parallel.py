"""Spreading a kernel over the cores. The shares must not depend on each other."""

import itertools
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import cv2

from .cores import CORES

SMALL = 12_000
"""Pixels. A search of fewer is done sooner than a thread wakes."""
SMALLEST_STRIP = 250_000
"""Pixels. The same for drawing."""
MOST_STRIPS = max(1, CORES - 1)
"""One core is following the next frame meanwhile."""

_threads = ThreadPoolExecutor(64, "kernel")


def _side_by_side(jobs: Sequence[Callable[[], Any]]) -> list[Any]:
    others = [_threads.submit(job) for job in jobs[1:]]
    return [jobs[0](), *(other.result() for other in others)]


def together(*jobs: Callable[[], Any]) -> list[Any]:
    """The results of jobs that release the GIL, done side by side if there are cores for it."""
    return _side_by_side(jobs) if cv2.getNumThreads() > 1 else [job() for job in jobs]


def spread(kernel: Callable[..., object], pixels: int, *arguments: Any) -> None:
    """Call `kernel(*arguments, share, shares)` for each share. OpenCV's thread count rules."""
    shares = max(1, min(cv2.getNumThreads(), pixels // SMALL))
    _side_by_side([partial(kernel, *arguments, share, shares) for share in range(shares)])


def in_strips(draw: Callable[[int, int], object], rows: int, width: int) -> None:
    """`draw` takes a first row and a stop. It must release the GIL, and keep to its rows."""
    count = min(max(rows * width // SMALLEST_STRIP, 1), MOST_STRIPS)
    edges = (n * rows // count for n in range(count + 1))
    _side_by_side([partial(draw, *strip) for strip in itertools.pairwise(edges)])
