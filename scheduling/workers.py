"""Where the pieces of a long job are done: here, or on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from .stopwatch import Stopwatch

T = TypeVar("T")
Task = tuple[Any, ...]
"""A function, and then its arguments."""
Chain = Generator[Task | Future[Any], Any, None]
"""Yields one task at a time, or something that it must wait for, and is sent the result."""
CHECK_EVERY_S = 2.0


class Workers:
    def __init__(
        self,
        executor: Executor | None = None,
        width: int = 1,
        check: Callable[[], None] = lambda: None,
    ) -> None:
        """Without an executor, each task is done at once on the calling thread.

        `check` is called while a result is slow to come, and raises if it never will.
        """
        self._executor, self._width, self._check = executor, width, check
        self.busy = Stopwatch()
        """Runs from when a task is sent to the cluster until its result is back."""

    @contextmanager
    def at_least(self, width: int) -> Generator["Workers"]:
        """These if they are a cluster, and else that many threads here."""
        if self._executor:
            yield self
            return
        with ThreadPoolExecutor(width, "worker") as threads:
            yield Workers(threads, width)

    def _submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        if self._executor:
            self.busy.start()
            (result := self._executor.submit(function, *arguments)).add_done_callback(
                self.busy.stop
            )
            return result
        (done := Future()).set_result(function(*arguments))
        return done

    def _await_any(self, futures: Iterable[Future[Any]]) -> None:
        futures = list(futures)
        while not any(future.done() for future in futures):
            if not wait(futures, CHECK_EVERY_S, FIRST_COMPLETED).done:
                self._check()

    def _result(self, future: Future[T]) -> T:
        self._await_any([future])
        return future.result()

    def in_order(self, tasks: Iterable[Task]) -> Iterator[Any]:
        pending: deque[Future[Any]] = deque()
        for task in tasks:
            pending.append(self._submit(*task))
            if len(pending) >= self._width:
                yield self._result(pending.popleft())
        yield from map(self._result, pending)

    def run_chains(self, chains: Iterable[Chain], most: int | None = None) -> None:
        """No more than `most` are under way at a time."""
        running: dict[Chain, Future[Any]] = {}  # Two chains may wait for the same thing.

        def go_on(chain: Chain, result: Any) -> None:
            try:
                task = chain.send(result)
            except StopIteration:
                return
            running[chain] = task if isinstance(task, Future) else self._submit(*task)

        def wait_until(left: int) -> None:
            while len(running) > left:
                self._await_any(running.values())
                for chain in [chain for chain, future in running.items() if future.done()]:
                    go_on(chain, running.pop(chain).result())

        for chain in chains:
            go_on(chain, None)
            wait_until(min(self._width, most or self._width) - 1)
        wait_until(0)
