"""The row of takes, with what can be done to one."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

import numpy as np
from PyQt6.QtWidgets import QGridLayout, QListWidgetItem, QWidget

from ....media.errors import WetpaintError
from ....media.pictures.images import shrink, size_of, within
from ....media.video.footage import open_footage
from ....media.video.takes import finished_takes
from ...outputs.originals import FINE
from ...studio import Studio
from ..actions import Actions
from ..exports.buttons import ExportButtons
from ..exports.progress import show_in_folder
from ..theme import button
from ..views import plain_icon
from .strip import NUMBER, Strip

MOST_SHOWN = 40
"""Older takes are in the folder."""


def _preview(take: Path) -> tuple[np.ndarray, str] | None:
    with suppress(WetpaintError, OSError):
        footage = open_footage(take)
        frame, seconds = footage.frame(0), round(footage.time_of(len(footage)))
        when = time.strftime("%H:%M", time.localtime(take.stat().st_mtime))
        return shrink(
            frame, within(size_of(frame), 240 * 180)
        ), f"{when} · {max(seconds, 1)} s{' · fine' * (FINE in take.stem)}"


class TakeStrip(QWidget):
    def __init__(self, studio: Studio, jobs: Actions, sheets: ExportButtons) -> None:
        super().__init__()
        self._jobs = jobs
        self.strip = Strip()
        self._folder = studio.project.path / "takes"
        self._loading: dict[
            Path, tuple[QListWidgetItem, Future[tuple[np.ndarray, str] | None]]
        ] = {}

        def on_take(job: Callable[[Path], object]) -> Callable[[], None]:
            return lambda: jobs.attempt(lambda: self.selected and job(self.selected))

        self.play = button("Play", on_take(sheets.play), "play")
        self.export = button("Export…", on_take(sheets.export), "export")
        self.export.setToolTip("Trim it, cut it to a shape, paint it finely, and save it")
        self.print = button("Print…", on_take(sheets.make_print), "large print")
        self.show_folder = button("Show in folder", on_take(show_in_folder), "folder")
        self._buttons = self.play, self.export, self.show_folder, self.print
        self.strip.itemDoubleClicked.connect(self.play.click)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.strip, 0, 0, 2, 1)
        grid.setColumnStretch(0, 1)
        for place, widget in enumerate(self._buttons):
            grid.addWidget(widget, place // 2, 1 + place % 2)

    @property
    def selected(self) -> Path | None:
        item = self.strip.currentItem()
        return item.data(NUMBER) if item else None

    def look_again(self) -> None:
        """The newest comes first, and is selected."""
        frames = [path.parent for path in self._folder.glob("take-*/000000.png")]
        takes = sorted([*finished_takes(self._folder), *frames], key=lambda path: path.stem)
        self._loading = {}
        self.strip.clear()
        for take in takes[::-1][:MOST_SHOWN]:
            item = QListWidgetItem("…", self.strip)
            item.setData(NUMBER, take)
            item.setSizeHint(self.strip.cell)
            self._loading[take] = item, self._jobs.aside(lambda take=take: _preview(take))
        self.strip.setCurrentRow(0)

    def refresh(self) -> None:
        for take in [take for take, (_, loading) in self._loading.items() if loading.done()]:
            item, loading = self._loading.pop(take)
            picture, text = loading.result() or (None, "Unreadable")
            item.setText(text)
            if picture is not None:
                item.setIcon(plain_icon(picture))
        for widget in self._buttons:
            widget.setEnabled(self.selected is not None)
