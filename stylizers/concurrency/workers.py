"""Where the pieces of a long job are done: here, or on a Dask cluster."""

import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from ...media.errors import WetpaintError, need_extra
from .stopwatch import Stopwatch

T = TypeVar("T")
Task = tuple[Any, ...]
"""A function, and then its arguments."""
Chain = Generator[Task | Future[Any], Any, None]
"""Yields one task at a time, or something that it must wait for, and is sent the result."""


class Workers:
    def __init__(self, executor: Executor | None = None, width: int = 1) -> None:
        """Without an executor, each task is done at once on the calling thread."""
        self._executor, self._width = executor, width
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

    def in_order(self, tasks: Iterable[Task]) -> Iterator[Any]:
        pending: deque[Future[Any]] = deque()
        for task in tasks:
            pending.append(self._submit(*task))
            if len(pending) >= self._width:
                yield pending.popleft().result()
        yield from (future.result() for future in pending)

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
                wait(running.values(), return_when=FIRST_COMPLETED)
                for chain in [chain for chain, future in running.items() if future.done()]:
                    go_on(chain, running.pop(chain).result())

        for chain in chains:
            go_on(chain, None)
            wait_until(min(self._width, most or self._width) - 1)
        wait_until(0)


@contextmanager
def workers_at(address: str | None) -> Generator[Workers]:
    """The scheduler gives the tasks of a worker that dies to another."""
    if not address:
        yield Workers()
        return
    need_extra("cluster", "distributed")
    from distributed import Client, KilledWorker

    try:
        client = Client(address, timeout="10s", set_as_default=False)
    except (OSError, ValueError) as error:
        raise WetpaintError(
            f"No Dask scheduler answers at {address}: start `dask scheduler`, and give its address."
        ) from error
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            client.wait_for_workers(1, timeout=30)
        except TimeoutError:
            raise WetpaintError(f"{address} has no workers: run `dask worker {address}`.") from None
        try:
            width = sum(client.nthreads().values()) + 1  # pyright: ignore
            yield Workers(client.get_executor(pure=False), width)
        except (KilledWorker, ModuleNotFoundError, ConnectionError) as error:
            raise WetpaintError(
                f"The cluster failed ({error}): check that each worker has this Wetpaint, "
                "then run this again to go on."
            ) from error
