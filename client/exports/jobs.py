"""The studio's films and prints, made one at a time, with their progress."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import TYPE_CHECKING

from ...media.errors import WetpaintError
from ...scheduling.priority import give_way
from ..notices import Advice, News
from ..store.guarding import check_export
from ..store.project import Project
from .orders import FilmOrder, kind_of
from .worker import carried_out

if TYPE_CHECKING:
    from .pages import Page

PACE_OVER_S = 15.0
"""The time that is left goes by the progress of so long."""
FIRST_GUESS_S = 2.0

log = logging.getLogger(__name__)


class Cancelled(WetpaintError):
    pass


class Exports:
    def __init__(self, project: Project, save: Callable[[], None]) -> None:
        """`save` brings the project's folder up to date."""
        self._project = project
        self.save = save
        self._thread = threading.Thread()
        self._stop = threading.Event()
        self._starting = threading.Lock()
        self.title = ""
        self.progress = 0.0
        self._pace = deque[tuple[float, float]]()
        """When each share was done."""

    @property
    def busy(self) -> bool:
        return self._thread.is_alive()

    @property
    def seconds_left(self) -> float | None:
        """None until there is something to go by."""
        pace = list(self._pace)
        if not pace or pace[-1][0] - pace[0][0] < FIRST_GUESS_S or pace[-1][1] <= pace[0][1]:
            return None
        (then, was), (now, done) = pace[0], pace[-1]
        return (1 - done) * (now - then) / (done - was)

    def cancel(self) -> None:
        self._stop.set()

    def close(self) -> None:
        self.cancel()
        if self.busy:
            self._thread.join()

    def _note(self, done: float) -> None:
        self.progress = done
        self._pace.append((now := time.perf_counter(), done))
        while len(self._pace) > 2 and self._pace[0][0] < now - PACE_OVER_S:
            self._pace.popleft()

    def _check_stop(self) -> None:
        if self._stop.is_set():
            raise Cancelled(f"{self.title} was cancelled.")

    def _run(self, job: Callable[[], object], path: Path, result: Future[Path]) -> None:
        give_way()
        try:
            job()
            result.set_result(path)
        except WetpaintError as error:
            result.set_exception(error)
        except Exception as error:
            log.exception("%s failed.", self.title)
            result.set_exception(WetpaintError(f"{self.title} failed ({error}): try it again."))

    def _start(self, title: str, job: Callable[[], object], path: Path) -> Future[Path]:
        with self._starting:
            self._thread.join(0.1) if self.busy else None  # It may just be ending.
            if self.busy:
                raise WetpaintError(f"{self.title} is under way: wait for it, or cancel it.")
            self._stop.clear()
            self._pace.clear()
            self.title = title
            self.progress = 0.0
            result = Future[Path]()
            self._thread = threading.Thread(
                target=self._run, args=(job, path, result), name="export"
            )
            self._thread.start()
        return result

    def announce(self, result: Future[Path]) -> None:
        error = result.exception()
        notice = News(f"Saved {result.result()}.") if error is None else str(error)
        self._project.notices.append(Advice(error) if isinstance(error, Cancelled) else notice)

    def film(self, order: FilmOrder) -> Future[Path]:
        path = Path(order.output)
        if kind_of(order.output) != "frames":
            check_export(self._project, path)
        self.save()

        def job() -> None:
            carried_out(order, self._note, self._stop)
            if self.progress < 1:
                self._check_stop()

        return self._start("The film", job, path)

    def print(self, page: "Page", path: Path) -> Future[Path]:
        check_export(self._project, path)
        page.check(path)

        def tell(done: float) -> None:
            self._note(done)
            self._check_stop()

        return self._start("The print", lambda: page.write(path, tell), path)
