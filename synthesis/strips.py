"""Drawing a large picture in strips, each on a core of its own."""

import itertools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from .cores import CORES

SMALLEST_STRIP = 250_000
"""Pixels. Waking a thread would take as long as drawing fewer."""
MOST_STRIPS = max(1, CORES - 1)
"""One core is following the next frame meanwhile."""

_threads = ThreadPoolExecutor(max(1, CORES), "strip")


def in_strips(draw: Callable[[int, int], object], top: int, bottom: int, width: int) -> None:
    """`draw` takes a first row and a stop. It must release Python's lock, and keep to its rows."""
    count = min(max((bottom - top) * width // SMALLEST_STRIP, 1), MOST_STRIPS)
    first, *rest = itertools.pairwise(top + n * (bottom - top) // count for n in range(count + 1))
    others = [_threads.submit(draw, *rows) for rows in rest]
    draw(*first)
    for other in others:
        other.result()
