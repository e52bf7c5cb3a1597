"""What the window's buttons and menus do."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PyQt6.QtPrintSupport import QPrintDialog
from PyQt6.QtWidgets import QFileDialog, QWidget

from ...media.errors import WetpaintError
from ...media.files import write_atomically
from ..studio import Studio
from .cameras import CameraDialog
from .printing import print_pdf, printer_for

NOTICE_S = 12.0

log = logging.getLogger(__name__)


class Actions:
    def __init__(self, window: QWidget, studio: Studio) -> None:
        self._window, self._studio = window, studio
        self._worker = ThreadPoolExecutor(1)
        self._notice, self._noticed_at = "", 0.0

    @property
    def notice(self) -> str:
        """What the user was last told, for as long as it takes to read."""
        waiting, age = self._studio.project.notices, time.monotonic() - self._noticed_at
        if waiting and age > NOTICE_S / 2:
            self.tell(waiting.popleft())
        return self._notice if time.monotonic() - self._noticed_at < NOTICE_S else ""

    def tell(self, sentence: str) -> None:
        self._notice, self._noticed_at = sentence, time.monotonic()

    def attempt(self, job: Callable[[], object]) -> None:
        try:
            job()
        except WetpaintError as error:
            self.tell(str(error))
        except Exception as error:
            log.exception("An action failed.")
            self.tell(f"That did not work ({error}): try it again.")

    def later(self, job: Callable[[], object]) -> Future[None]:
        """Attempt a job off the window's thread, so that the picture keeps moving."""
        return self._worker.submit(self.attempt, job)

    def finish(self) -> None:
        self._worker.shutdown()

    def reopen_cameras(self) -> None:
        studio, settings = self._studio, self._studio.project.settings
        if settings.source and not studio.scene.source:
            self.later(lambda: studio.choose_source(settings.source))
        if settings.paper and not studio.paper.source:
            self.later(lambda: studio.choose_paper(settings.paper))

    def choose_cameras(self) -> None:
        studio, settings = self._studio, self._studio.project.settings
        dialog = CameraDialog(self._window, settings.source, settings.paper)
        if dialog.exec():
            scene, paper = dialog.scene.choice, dialog.paper.choice
            self.later(lambda: studio.choose_sources(scene, paper))
        dialog.deleteLater()

    def save_stencil(self, number: int) -> None:
        suggested = str(self._studio.project.path / f"stencil-{number}.pdf")
        if name := QFileDialog.getSaveFileName(self._window, "Save", suggested, "PDF (*.pdf)")[0]:
            path = Path(name if name.lower().endswith(".pdf") else f"{name}.pdf")
            self.later(lambda: write_atomically(path, self._studio.stencil(number)))

    def print_stencil(self, number: int) -> None:
        printer = printer_for(self._studio.project.sheet_for(number).layout)
        if QPrintDialog(printer, self._window).exec():
            print_pdf(self._studio.stencil(number), printer)

    def load_painting(self, number: int, path: Path | None = None) -> None:
        if name := path or QFileDialog.getOpenFileName(self._window, "Choose a painting")[0]:
            self.later(lambda: self._studio.load_painting(number, Path(name)))

    def remove_keyframe(self, number: int) -> None:
        project = self._studio.project
        project.remove_keyframe(number)
        self.tell(f"Keyframe {number} and its painting are now in {project.path / 'removed'}.")
