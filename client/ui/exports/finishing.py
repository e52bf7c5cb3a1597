"""What the film's sheet and the print's share: a preview, a column of choices, and a Save."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import Generic, TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QHBoxLayout, QLayout, QVBoxLayout, QWidget

from ....media.errors import WetpaintError
from ....scheduling.priority import give_way
from ...studio import Studio
from ..theme import button, label
from .player import Sheet
from .progress import ExportProgress, show_in_folder

T = TypeVar("T")
CHOICES_WIDTH = 330


def row_of(*parts: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(4)
    for part in parts:
        row.addWidget(part)
    return row


class Choice(QWidget, Generic[T]):
    """A row of buttons, of which one is down."""

    def __init__(self, titles: Mapping[T, str], first: T, chosen: Callable[[], object]) -> None:
        super().__init__()
        self.buttons = {name: button(title, chosen) for name, title in titles.items()}
        self.setLayout(row := row_of(*self.buttons.values()))
        row.setContentsMargins(0, 0, 0, 0)
        for name, each in self.buttons.items():
            each.setCheckable(True)
            each.setAutoExclusive(True)
            each.setChecked(name == first)

    @property
    def value(self) -> T:
        return next(name for name, each in self.buttons.items() if each.isChecked())


def meanwhile(job: Callable[[], T]) -> Future[T]:
    """On a thread of its own, so that a long job holds up no preview."""
    result = Future[T]()

    def run() -> None:
        give_way()
        try:
            result.set_result(job())
        except Exception as error:
            result.set_exception(error)

    threading.Thread(target=run, name="sheet").start()
    return result


class FinishingSheet(Sheet):
    def __init__(self, parent: QWidget, studio: Studio, title: str, saving: str) -> None:
        super().__init__(parent, title)
        self.studio = studio
        self.closed = threading.Event()
        self.finished.connect(lambda: self.closed.set())
        self.stage = QVBoxLayout()
        self.column = QVBoxLayout()
        self.summary = label(role="quiet", wrap=True)
        self.message = label(role="advice", wrap=True)
        self.progress = ExportProgress(studio.exports)
        self.save = button(saving, self._save)
        self.save.setProperty("next", True)
        self.reveal = button("Show in folder", self._reveal, "folder")
        self.reveal.hide()
        self._job: Future[Path] | None = None
        self.saved: Path | None = None
        (side := QWidget()).setFixedWidth(CHOICES_WIDTH)
        lower = QVBoxLayout(side)
        lower.setContentsMargins(8, 0, 0, 0)
        lower.addLayout(self.column)
        lower.addStretch()
        for widget in (self.summary, self.message, self.progress, self.reveal, self.save):
            lower.addWidget(widget)
        whole = QHBoxLayout(self)
        whole.addLayout(self.stage, 1)
        whole.addWidget(side)

    def add(self, heading: str, *parts: QWidget | QLayout) -> None:
        self.column.addWidget(label(heading.upper(), "heading"))
        for part in parts:
            self.column.addLayout(part) if isinstance(part, QLayout) else self.column.addWidget(
                part
            )
        self.column.addSpacing(8)

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        if a0 and a0.key() == Qt.Key.Key_Escape:  # Enter in a number's box must press nothing.
            self.reject()

    @property
    def ready(self) -> bool:
        return True

    def begin(self) -> Future[Path] | None:
        """Ask for the file, and start on it."""
        raise NotImplementedError

    def _save(self) -> None:
        try:
            if job := self.begin():
                job.add_done_callback(self.studio.exports.announce)
                self._job, self.saved = job, None
                self.message.clear()
        except WetpaintError as error:
            self.message.setText(str(error))

    def _reveal(self) -> None:
        if self.saved:
            show_in_folder(self.saved)

    def refresh(self) -> None:
        if (job := self._job) and job.done():
            self._job = None
            self.saved = None if job.exception() else job.result()
            self.message.setText(
                f"Saved {self.saved.name}." if self.saved else str(job.exception())
            )
        self.progress.refresh()
        self.reveal.setVisible(self.saved is not None)
        self.save.setVisible(not self.studio.exports.busy)
        self.save.setEnabled(self.ready)
