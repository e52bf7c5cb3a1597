"""Working on several frames at once, each at another stage."""

import itertools
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")
Stages = Generator[None, None, T]
"""The work on one frame. It yields between its stages, which must share no changing state."""
STAGES = 3


def at_once(stages: Stages[T]) -> T:
    while True:
        try:
            next(stages)
        except StopIteration as end:
            return end.value


def _step(stages: Stages[T], before: Future[list[T]] | None) -> list[T]:
    """The result, in a list, once there is one."""
    if before and (result := before.result()):
        return result
    try:
        next(stages)
    except StopIteration as end:
        return [end.value]
    return []


class Relay:
    """Frames pass through each stage in the order in which they came.

    The first is done by whoever starts a frame, and each of the others by a thread of its own.
    """

    def __init__(self) -> None:
        self._threads = [ThreadPoolExecutor(1, f"stage {n + 1}") for n in range(1, STAGES)]

    def start(self, stages: Stages[T]) -> Future[list[T]]:
        """The result comes in a list. What the first stage raises is raised here."""
        end = Future[list[T]]()
        end.set_result(_step(stages, None))
        for thread in self._threads:
            end = thread.submit(_step, stages, end)
        return end

    def in_order(self, frames: Iterable[Stages[T]], ahead: int) -> Iterator[T]:
        """No more than `ahead` frames are under way at a time."""
        pending: deque[Future[list[Any]]] = deque()
        for stages in frames:
            pending.append(self.start(stages))
            if len(pending) >= ahead:
                yield pending.popleft().result()[0]
        yield from (end.result()[0] for end in pending)

    def close(self) -> None:
        for thread in self._threads:
            thread.shutdown()


def ahead(items: Generator[T], count: int = 2) -> Generator[T]:
    """The same items, made on a thread of their own, so many before they are asked for."""
    thread = ThreadPoolExecutor(1, "ahead")

    def ask() -> Future[list[T]]:
        return thread.submit(lambda: list(itertools.islice(items, 1)))

    try:
        coming = deque(ask() for _ in range(count))
        while made := coming.popleft().result():
            coming.append(ask())
            yield made[0]
    finally:
        thread.shutdown(cancel_futures=True)
        items.close()
