"""Leaving the processor to a live picture on the same machine."""

import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import torch

from ..scheduling.priority import step_back

CORES_FOR_CLIENT, NICENESS = 2, 12
STARVED, WINDOW_S, CROWDED_S = 0.15, 1.0, 30.0
"""If the gaps give less than this share of a core over so long, training queues with the other
programs for the third."""


def _into_the_gaps(threads: int) -> None:
    torch.set_num_threads(threads)
    if sys.platform == "linux":
        with suppress(OSError):  # Some sandboxes refuse.
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


class Courtesy:
    """Make this on the training thread, whose priority stays low for as long as the process.

    Linux takes a core with only an idle-class thread on it for free, so a frame never queues behind
    one. Such a thread cannot be raised again, so there are two.
    """

    def __init__(self) -> None:
        torch.set_num_threads(threads := max(1, torch.get_num_threads() - CORES_FOR_CLIENT))
        step_back(NICENESS)  # On Linux the socket thread stays prompt.
        self._gaps = ThreadPoolExecutor(1, "training in the gaps", _into_the_gaps, (threads,))
        self._passed = self._got = self._crowded_until = 0.0

    def run(self, work: Callable[[], bool]) -> bool:
        """`work` says whether there was any."""
        started, spent = time.perf_counter(), time.process_time()
        if sys.platform != "linux" or started < self._crowded_until:
            return work()
        if worked := self._gaps.submit(work).result():
            self._passed += time.perf_counter() - started
            self._got += time.process_time() - spent
        if self._passed > WINDOW_S:
            starved = self._got < STARVED * self._passed
            self._crowded_until = time.perf_counter() + CROWDED_S * starved
            self._passed = self._got = 0.0
        return worked
