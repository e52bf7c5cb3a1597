"""When slow work is done: at once for a file, and within a budget behind the live picture."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Generic, TypeVar
from weakref import WeakKeyDictionary

from ..media.pacing import Allowance
from ..synthesis.cores import CORES
from .priority import give_way

T = TypeVar("T")
SHARE_OF_A_CORE = min(1.0, 0.04 * CORES)
"""For bringing results up to date. On two cores that is under 3 ms a frame."""
SAVED_S = 0.8
"""Unused time is kept up to this, so that the first few weights are tried as they come."""
FORGOTTEN_S = 0.5
"""Whoever has not asked for so long loses their place in the queue."""
PEN_REST_S = 1.5
"""A shorter pause is one between strokes. A longer one is a look at the result, or a new colour."""
SHARE_UNDER_THE_PEN = SHARE_OF_A_CORE / 10
"""For each value meanwhile, since the next stroke outdates it again. Cheap ones thus keep up."""


class Scheduler:
    """For files. Whoever wants a result waits for it, so that runs repeat."""

    waits = True
    _threads = ThreadPoolExecutor(3, "analysis")

    def submit(self, work: Callable[[], T]) -> Future[T]:
        return self._threads.submit(work)

    def note_stroke(self) -> None: ...

    @property
    def pen_at_work(self) -> bool:
        """Whether more strokes are to be expected in a moment."""
        return False

    def renew(self, asker: object, work: Callable[[], T]) -> Future[T] | None:
        """For work that only betters a result. None if it must be asked for again later."""
        return self.submit(work)

    def is_ready(self, future: Future[Any]) -> bool:
        return self.waits or future.done()


class Background(Scheduler):
    """For the live picture, which waits for nothing. Renewals take turns, and share one budget."""

    waits = False
    _threads = ThreadPoolExecutor(3, "analysis", give_way)

    def __init__(self) -> None:
        self._allowance = Allowance(SHARE_OF_A_CORE, SAVED_S)
        self._queue: dict[int, float] = {}
        """When each last asked, in the order in which they first did."""
        self._busy = False
        self._pen_rests_at = 0.0
        self._due = WeakKeyDictionary[object, float]()
        """When each may be renewed again, while the pen is at work."""
        self._lock = threading.Lock()

    def note_stroke(self) -> None:
        self._pen_rests_at = time.perf_counter() + PEN_REST_S

    @property
    def pen_at_work(self) -> bool:
        return time.perf_counter() < self._pen_rests_at

    def _charged(self, asker: object, work: Callable[[], T]) -> T:
        started = time.thread_time()
        try:
            return work()
        finally:
            spent = time.thread_time() - started
            with self._lock:
                self._allowance.spend(spent)
                self._due[asker] = time.perf_counter() + spent / SHARE_UNDER_THE_PEN
                self._busy = False

    def renew(self, asker: object, work: Callable[[], T]) -> Future[T] | None:
        now = time.perf_counter()
        with self._lock:
            if self.pen_at_work and now < self._due.get(asker, 0.0):
                return None
            asking = self._queue | {id(asker): now}
            self._queue = {each: at for each, at in asking.items() if at > now - FORGOTTEN_S}
            if self._busy or next(iter(self._queue)) != id(asker) or self._allowance.left(now) < 0:
                return None
            del self._queue[id(asker)]
            self._busy = True
        return self.submit(lambda: self._charged(asker, work))


WAITING = Scheduler()


class Derived(Generic[T]):
    """A value that is worked out from some inputs, and again from the newest when they change."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._lock = threading.Lock()
        self.value: T | None = None
        self._inputs: object = None
        self._coming: Future[T] | None = None

    @property
    def pending(self) -> bool:
        return self._coming is not None

    def _take(self) -> None:
        if self._coming and self._scheduler.is_ready(self._coming):
            coming, self._coming = self._coming, None
            self.value = coming.result()

    def update(self, inputs: object, work: Callable[[], T], urgent: bool = False) -> T | None:
        """The newest value that is ready. The first is `urgent` too, and so outside the budget.

        What the work raises is raised here, once. It is tried again when the inputs change.
        """
        with self._lock:
            scheduler = self._scheduler
            self._take()
            if not self._coming and inputs != self._inputs:
                urgent = urgent or self.value is None
                self._coming = scheduler.submit(work) if urgent else scheduler.renew(self, work)
                self._inputs = inputs if self._coming else self._inputs
                self._take()
            return self.value
