"""Working on several frames at once, each at another stage."""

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
    """A thread for each stage. Frames pass through each in the order in which they came."""

    def __init__(self) -> None:
        self._threads = [ThreadPoolExecutor(1, f"stage {n + 1}") for n in range(STAGES)]

    def start(self, stages: Stages[T]) -> list[Future[list[T]]]:
        """Each stage's end. The last gives the result, in a list."""
        ends: list[Future[list[T]]] = []
        for thread in self._threads:
            ends.append(thread.submit(_step, stages, ends[-1] if ends else None))
        return ends

    def in_order(self, frames: Iterable[Stages[T]], ahead: int) -> Iterator[T]:
        """No more than `ahead` frames are under way at a time."""
        pending: deque[Future[list[Any]]] = deque()
        for stages in frames:
            pending.append(self.start(stages)[-1])
            if len(pending) >= ahead:
                yield pending.popleft().result()[0]
        yield from (end.result()[0] for end in pending)

    def close(self) -> None:
        for thread in self._threads:
            thread.shutdown()
