"""Each visitor's sheet, from its PDF to the end of its print job."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...calibration.sheet.layout import Layout
from ...calibration.sheet.pdf import read_stencil, stencil_pdf
from ...media.devices import print_jobs
from ...media.devices.print_jobs import ENDED, Progress
from ...media.errors import WetpaintError
from ...media.files import write_atomically
from ..config import Config, texts_in
from ..store.project import Project
from .visit import Visit
from .visits import Visits

ABANDONED_S = 600.0
"""By then its visitor has gone, and whoever refills the printer would get a stranger's face."""


class Footer(NamedTuple):
    width_mm: float
    words: str
    link: str
    caption: str


@dataclass(frozen=True)
class Press:
    """What needs Qt."""

    print: Callable[[Path, Layout, str], str]
    """A file on the named printer. It returns the job's name, if the system gives one."""
    footer: Callable[[Footer], np.ndarray] | None = None


class Sheets:
    def __init__(
        self,
        project: Project,
        visits: Visits,
        config: Config,
        press: Press,
        report: Callable[[str], None],
    ) -> None:
        self._project, self._visits, self._config, self._press, self._report = (
            project,
            visits,
            config,
            press,
            report,
        )
        self._jobs: dict[str, tuple[Visit, float]] = {}
        self._lock = threading.Lock()
        self.failed: Visit | None = None
        """The last whose sheet is known not to have printed."""

    def waiting_s(self, visit: Visit | None = None) -> float:
        """For how long the oldest job has been under way, of this visit or of any."""
        sent = [at for owner, at in list(self._jobs.values()) if visit in (None, owner)]
        return time.perf_counter() - min(sent) if sent else 0.0

    def make(self, visit: Visit, number: int) -> None:
        texts, link = (
            texts_in(self._config, visit.record.language),
            self._visits.link_to_scan(visit),
        )
        draw = self._press.footer if link or texts.on_sheet or self._config.look.logo else None
        sheet = self._project.stencils.issue(number, footer=draw is not None)
        footer = draw and draw(
            Footer(sheet.layout.page_mm[0], texts.on_sheet, link, texts.sheet_link)
        )
        pdf = stencil_pdf(sheet, None, footer)
        visit.codes = [sheet.layout.code]
        # The keyframe's folder moves, and the visit's stays.
        for file in (
            visit.sheet_file,
            self._project.folder_of(number).path / visit.sheet_file.name,
        ):
            write_atomically(file, pdf)

    def _fail(self, visit: Visit, cause: str) -> None:
        self.failed = visit
        self._report(
            f"{cause}: reprint sheet {visit.code} from the technician's page, "
            f"or print {visit.sheet_file} by hand."
        )

    def print(self, visit: Visit) -> bool:
        """Whether the system took it."""
        name = self._config.visitors.printer
        self._cancel(lambda owner, _: owner is visit)
        try:
            file = visit.stored_sheet()
            job = self._press.print(file, read_stencil(file).layout, name)
        except WetpaintError as error:
            self._fail(visit, str(error).partition(": ")[0])
            return False
        with self._lock:
            self.failed = None if self.failed is visit else self.failed
            self._jobs |= {job: (visit, time.perf_counter())} if job else {}
        return True

    def _cancel(self, unwanted: Callable[[Visit, float], bool]) -> None:
        for job, (visit, sent_at) in list(self._jobs.items()):
            if unwanted(visit, time.perf_counter() - sent_at) and print_jobs.cancel(job):
                with self._lock:
                    self._jobs.pop(job, None)

    def _abandoned(self, visit: Visit, age: float) -> bool:
        left = self._config.visitors.flow != "tables" and visit is not self._visits.present
        return visit.deleted or age > ABANDONED_S or (left and not visit.reprinted)

    def follow(self) -> bool:
        """Returns whether a job finds its printer out of reach."""
        unreachable = False
        for job, (visit, _) in list(self._jobs.items()):
            unreachable |= (progress := print_jobs.progress_of(job)) is Progress.UNREACHABLE
            if progress in ENDED:
                with self._lock:
                    ours = self._jobs.pop(job, None)
                if ours and progress is Progress.LOST:
                    self._fail(visit, "A sheet's print job was cancelled or failed")
        self._cancel(self._abandoned)
        return unreachable
