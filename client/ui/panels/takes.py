"""The row of takes, with what can be done to one."""

import time
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QUrl, pyqtSignal
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QGridLayout, QListWidgetItem, QWidget

from ....media.errors import WetpaintError
from ....media.files import unused_name
from ....media.pictures.images import shrink, size_of, within
from ....media.video.footage import open_footage
from ....media.video.takes import finished_takes
from ...outputs.originals import FINE
from ...studio import Studio
from ..actions import Actions
from ..dialogs.player import Player
from ..theme import button
from ..views import plain_icon
from .strip import NUMBER, Strip

MOST_SHOWN = 40
"""Older takes are in the folder."""


def _preview(take: Path) -> tuple[np.ndarray, str] | None:
    with suppress(WetpaintError, OSError):
        footage = open_footage(take)
        frame, seconds = footage.frame(0), round(footage.time_of(len(footage) - 1))
        when = time.strftime("%H:%M", time.localtime(take.stat().st_mtime))
        return shrink(
            frame, within(size_of(frame), 240 * 180)
        ), f"{when} · {max(seconds, 1)} s{' · fine' * (FINE in take.stem)}"


class TakeStrip(QWidget):
    closing = pyqtSignal(arguments=[])
    """Its players close too. `findChildren` crashes if it sets off the collection of a dialog."""

    def __init__(self, studio: Studio, jobs: Actions) -> None:
        super().__init__()
        self._studio, self._jobs, self.strip = studio, jobs, Strip()
        self._folder = studio.project.path / "takes"
        self._loading: dict[
            Path, tuple[QListWidgetItem, Future[tuple[np.ndarray, str] | None]]
        ] = {}
        self._rendered: Path | None = None
        self.play = button("Play", lambda: jobs.attempt(self._play), "play")
        self.show_folder = button("Show in folder", self._show_folder, "folder")
        self.render_finely = button("Render finely", lambda: jobs.attempt(self._render), "film")
        self.strip.itemDoubleClicked.connect(self.play.click)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.addWidget(self.strip, 0, 0, 3, 1)
        grid.setColumnStretch(0, 1)
        for row, widget in enumerate((self.play, self.render_finely, self.show_folder)):
            grid.addWidget(widget, row, 1)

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
        if self._studio.films_and_prints.newest != self._rendered:
            self._rendered = self._studio.films_and_prints.newest
            self.look_again()
        for take in [take for take, (_, loading) in self._loading.items() if loading.done()]:
            item, loading = self._loading.pop(take)
            picture, text = loading.result() or (None, "Unreadable")
            item.setText(text)
            if picture is not None:
                item.setIcon(plain_icon(picture))
        take, films = self.selected, self._studio.films_and_prints
        self.play.setEnabled(take is not None)
        self.show_folder.setEnabled(take is not None)
        self.render_finely.setEnabled(take is not None and not films.busy)
        self.render_finely.setText(f"{films.progress:.0%} done" if films.busy else "Render finely")

    def _play(self) -> None:
        if (take := self.selected) and (window := self.window()):
            self.closing.connect((player := Player(window, take)).close)
            player.show()

    def _show_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._folder.resolve())))

    def _render(self) -> None:
        if take := self.selected:
            fine = unused_name(take.with_name(f"{take.stem.split(FINE)[0]}{FINE}.mp4"))
            self._studio.films_and_prints.film(take, fine)
