"""A Dask cluster as workers, and what is said when it fails."""

import asyncio
import logging
import time
import warnings
from collections.abc import Generator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from ..media.errors import WetpaintError, need_extra
from .workers import Workers

ANSWER_S, WORKER_WAIT_S = 10, 30
"""For the scheduler to answer, and for a worker to come or come back."""
KEPT = "then run this again to go on from what is finished."
NOISY = "distributed", "tornado", "asyncio"

log = logging.getLogger(__name__)


class _Watch:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._deserted_at: float | None = None

    def threads(self) -> int:
        """It raises OSError if the scheduler is gone."""
        if self._client.status != "running" or self._client.scheduler is None:
            raise ConnectionError
        return sum(
            self._client.sync(self._client.scheduler.ncores, callback_timeout=ANSWER_S).values()
        )

    def __call__(self) -> None:
        if self.threads():
            self._deserted_at = None
        elif self._deserted_at is None:
            self._deserted_at = time.perf_counter()
            log.warning(
                "No worker is left at %s. Waiting %d s for one.", self._address, WORKER_WAIT_S
            )
        elif time.perf_counter() - self._deserted_at > WORKER_WAIT_S:
            raise WetpaintError(f"No worker is left: run `dask worker {self._address}`, {KEPT}")

    def scheduler_is_gone(self) -> bool:
        with suppress(OSError, CancelledError, asyncio.CancelledError):
            self.threads()
            return False
        return True


def _quieten() -> None:
    """Dask's tracebacks would bury our sentence. It gives some children a handler of their own."""
    for name in [*NOISY, *logging.root.manager.loggerDict]:
        if name.partition(".")[0] in NOISY:
            noisy = logging.getLogger(name)
            noisy.handlers, noisy.propagate = [logging.NullHandler()], False


@contextmanager
def workers_at(address: str | None) -> Generator[Workers]:
    """The scheduler gives the tasks of a worker that dies to another."""
    if not address:
        yield Workers()
        return
    need_extra("cluster", "distributed")
    from distributed import Client, KilledWorker

    _quieten()
    try:
        client = Client(address, timeout=ANSWER_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WetpaintError(
            f"No Dask scheduler answers at {address}: start `dask scheduler`, and give its address."
        ) from error
    watch = _Watch(client, address)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            try:
                client.wait_for_workers(1, timeout=WORKER_WAIT_S)
            except TimeoutError:
                raise WetpaintError(
                    f"{address} has no workers: run `dask worker {address}`."
                ) from None
            yield Workers(client.get_executor(pure=False), watch.threads() + 1, watch)
        except WetpaintError:
            raise
        except (Exception, asyncio.CancelledError) as error:
            if watch.scheduler_is_gone():
                raise WetpaintError(
                    f"The Dask scheduler at {address} has stopped: start it and its workers, {KEPT}"
                ) from None
            if not isinstance(
                error, KilledWorker | ModuleNotFoundError | ConnectionError | CancelledError
            ):
                raise
            raise WetpaintError(
                f"The cluster failed ({error}): check that each worker has this Wetpaint, "
                "then run this again to go on."
            ) from error
        finally:
            with suppress(OSError, CancelledError, asyncio.CancelledError):
                client.close(timeout=ANSWER_S)
