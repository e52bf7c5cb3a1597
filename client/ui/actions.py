"""What the window's buttons and menus do."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from PyQt6.QtCore import QProcess, QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtPrintSupport import QPrintDialog
from PyQt6.QtWidgets import QFileDialog, QWidget

from ...media.devices.cameras import list_cameras
from ...media.errors import WetpaintError
from ...media.files import unused_name, write_atomically
from ...scheduling.priority import give_way
from ..notices import Advice, News
from ..outputs.paintings import save_time_lapse
from ..painting.programs import paint_program
from ..setups import obvious_cameras
from ..studio import Studio
from .dialogs.cameras import CameraDialog
from .dialogs.mask_editor import MaskEditor
from .dialogs.phone import PhoneDialog
from .dialogs.printing import print_pdf, printer_for
from .dialogs.region_picker import RegionPicker
from .dialogs.room import ask_for_room

T = TypeVar("T")
NOTICE_S, BRIEF_S = 12.0, 1.5
PNG, OPENRASTER = "A picture (*.png)", "OpenRaster, with its layers (*.ora)"

log = logging.getLogger(__name__)


class Actions:
    def __init__(self, window: QWidget, studio: Studio) -> None:
        self._window, self._studio = window, studio
        self._worker, self._idler = (
            ThreadPoolExecutor(1),
            ThreadPoolExecutor(1, "previews", give_way),
        )
        self._waiter = ThreadPoolExecutor(1)
        self._notice, self._noticed_at = "", 0.0

    @property
    def notice(self) -> str:
        """What the user was last told, for as long as it takes to read."""
        waiting, age = self._studio.project.notices, time.perf_counter() - self._noticed_at
        if waiting and age > (BRIEF_S if isinstance(self._notice, News) else NOTICE_S / 2):
            self.tell(waiting.popleft())
        lasts = NOTICE_S / 2 if isinstance(self._notice, News) else NOTICE_S
        return self._notice if time.perf_counter() - self._noticed_at < lasts else ""

    def tell(self, sentence: str) -> None:
        self._notice, self._noticed_at = sentence, time.perf_counter()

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

    def meanwhile(self, job: Callable[[], object]) -> None:
        """Attempt a job that mostly waits. It holds up no button, and ends before closing."""
        self._waiter.submit(self.attempt, job)

    def aside(self, job: Callable[[], T]) -> Future[T]:
        """For what only the window's looks wait for, so that it holds up no button."""
        return self._idler.submit(job)

    def _saved(self, path: object, write: Callable[[], object]) -> None:
        write()
        self.tell(News(f"Saved {path}."))

    def finish(self) -> None:
        self._worker.shutdown()
        self._waiter.shutdown()
        self._idler.shutdown(cancel_futures=True)

    def reopen_cameras(self) -> None:
        studio, settings = self._studio, self._studio.project.settings
        if settings.source and not studio.scene.source:
            self.later(lambda: studio.choose_source(settings.source, now=False))
        if settings.paper and not studio.paper.source:
            self.later(lambda: studio.choose_paper(settings.paper, now=False))

    def choose_setup(self, name: str) -> None:
        """One of the opening choices. It asks only what it cannot tell."""
        studio = self._studio
        if name == "video":
            sources = [QFileDialog.getOpenFileName(self._window, "Choose a video or a picture")[0]]
        elif name in ("program", "screen") and not list_cameras():
            sources = None
        else:
            sources = obvious_cameras(list_cameras(), 2 if name == "two" else 1)
        if sources == [""]:
            return
        self.tell("")  # What was wrong with an earlier choice no longer matters.
        studio.project.remember(setup=name, mirror=name != "video" and bool(sources))
        if sources:
            self.later(lambda: studio.sources.choose_both(*[*sources, ""][:2]))
        else:
            self.choose_cameras()

    def toggle_recording(self) -> None:
        recorder = self._studio.recorder
        originals = None if recorder.recording else recorder.originals
        if not (originals and originals.shortage) or ask_for_room(self._window, originals):
            self.later(recorder.toggle)

    def use_phone(self) -> None:
        page = self._studio.phone.open()
        PhoneDialog(self._window, page, bool(self._studio.project.stencils.by_code)).show()

    def choose_cameras(self) -> None:
        studio, settings = self._studio, self._studio.project.settings
        dialog = CameraDialog(self._window, settings.source, settings.paper)
        self.later(lambda: dialog.take_previews([studio.scene, studio.paper]))
        if dialog.exec():
            scene, paper = dialog.scene.choice, dialog.paper.choice
            self.later(lambda: studio.sources.choose_both(scene, paper))

    def save_stencil(self, number: int) -> None:
        suggested = str(self._studio.project.path / f"stencil-{number}.pdf")
        if name := QFileDialog.getSaveFileName(self._window, "Save", suggested, "PDF (*.pdf)")[0]:
            path = Path(name if name.lower().endswith(".pdf") else f"{name}.pdf")
            self.later(
                lambda: self._saved(
                    path, lambda: write_atomically(path, self._studio.stencil(number))
                )
            )

    def save_painting(self, number: int) -> None:
        kinds = {".png": PNG, ".ora": OPENRASTER}
        usual = ".ora" if self._studio.project.snapshot(number).document.pins else ".png"
        suggested = unused_name(self._studio.project.path / f"painting-{number}{usual}")
        name, kind = QFileDialog.getSaveFileName(
            self._window,
            "Save the painting",
            str(suggested),
            ";;".join(kinds.values()),
            kinds[usual],
        )
        if name:
            path, suffix = Path(name), ".ora" if kind == OPENRASTER else ".png"
            path = path if path.suffix.lower() in kinds else unused_name(Path(name + suffix))
            self.after_strokes(
                lambda: self.later(
                    lambda: self._saved(path, lambda: self._studio.save_painting(number, path))
                )
            )

    def print_stencil(self, number: int) -> None:
        printer = printer_for(self._studio.project.stencils.draft(number).layout)
        if QPrintDialog(printer, self._window).exec():
            print_pdf(self._studio.stencil(number), printer)

    def load_painting(self, number: int, path: Path | None = None) -> None:
        if name := path or QFileDialog.getOpenFileName(self._window, "Choose a painting")[0]:
            self.later(lambda: self._studio.load_painting(number, Path(name)))

    def _open_to_paint(self, file: Path) -> bool:
        program = paint_program()
        return bool(program and QProcess.startDetached(program, [str(file.resolve())])[0])

    def edit(self, number: int) -> bool:
        """Whether a paint program has it now."""
        if opened := self._open_to_paint(file := self._studio.editing.export(number)):
            self.tell(
                News(f"Paint on {file}. Whatever you save in that folder shows here at once.")
            )
        else:
            self.tell(
                Advice(
                    f"No paint program was found, so paint here. "
                    f"Or open {file} in your own: each save shows at once."
                )
            )
        return opened

    def paint_on_screen(self, number: int) -> None:
        if not self._open_to_paint(file := self._studio.editing.export_sheet(number)):
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(file.resolve())))
        self.tell(
            News(f"Paint on {file}, and keep its black squares in view. There is no need to save.")
        )
        self.later(lambda: self._studio.choose_paper("screen"))

    def follow_region(self, number: int) -> None:
        picker = RegionPicker(self._window)
        if picker.exec():
            name = picker.choice(self._studio.project.keyframes[number].frame)
            self.later(lambda: self._studio.choose_paper(name, just_shown=True))
        picker.deleteLater()

    def draw_mask(self, number: int) -> None:
        editor = MaskEditor(self._window, self._studio.project.snapshot(number))
        if editor.exec():
            self._studio.project.set_region(number, editor.view.region)
        editor.deleteLater()

    def save_time_lapse(self, number: int) -> None:
        suggested = str(self._studio.project.path / f"time-lapse-{number}.mp4")
        if name := QFileDialog.getSaveFileName(self._window, "Save", suggested, "Video (*.mp4)")[0]:
            name = name if Path(name).suffix else f"{name}.mp4"
            self.later(
                lambda: self._saved(
                    name, lambda: save_time_lapse(self._studio.project, number, name)
                )
            )

    def remove_keyframe(self, number: int) -> None:
        project = self._studio.project
        project.remove_keyframe(number)
        self.tell(
            News(f"Keyframe {number} and its painting are now in {project.path / 'removed'}.")
        )

    def after_strokes(self, job: Callable[[], object]) -> None:
        """For an undo, which must not overtake the stroke that it is for."""
        self._studio.easel.then(lambda: self.attempt(job))
