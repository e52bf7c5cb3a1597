"""Opening the sheets, and the side panel's buttons for them."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QFileDialog, QGridLayout, QWidget

from ....media.devices.sources import Playback
from ...studio import Studio
from ..actions import Actions
from ..theme import button
from .player import Player, Sheet


class ExportButtons(QWidget):
    closing = pyqtSignal(arguments=[])
    """Its sheets close too. `findChildren` crashes if it sets off the collection of a dialog."""

    def __init__(self, studio: Studio, jobs: Actions, set_up_booth: Callable[[], None]) -> None:
        super().__init__()
        self._studio = studio
        self.sheet: Sheet | None = None
        """The one that was opened last."""
        self.film = button("Render a film…", lambda: jobs.attempt(self.export), "film")
        self.print = button("Make a print…", lambda: jobs.attempt(self.make_print), "large print")
        self.webcam = button(
            "Use as my webcam", lambda: jobs.later(studio.webcam.toggle), "cameras"
        )
        self.webcam.setCheckable(True)
        self.booth = button("Start a booth…", lambda: jobs.attempt(set_up_booth), "booth")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, widget in enumerate((self.film, self.print, self.webcam, self.booth)):
            grid.addWidget(widget, *divmod(place, 2))

    def refresh(self) -> None:
        studio = self._studio
        picture = studio.pictures.item
        painted = bool(picture and picture.revision is not None) or bool(studio.project.in_use)
        self.film.setEnabled(painted and not studio.engine_host.engine.needs.sphere)
        self.print.setEnabled(painted and picture is not None)
        self.webcam.setChecked(studio.webcam.on)

    @property
    def _window(self) -> QWidget:
        return self.window() or self

    def _show(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.closing.connect(sheet.close)
        sheet.show()

    def play(self, take: Path) -> None:
        self._show(Player(self._window, take))

    def export(self, take: Path | None = None) -> None:
        """By default the video that is being painted, or else one that is asked for."""
        from .film_sheet import FilmSheet  # It is slow to load.

        source = self._studio.scene.source
        if not take and isinstance(source, Playback) and len(source.footage) > 1:
            take = source.footage.path if source.footage.path.exists() else None
        takes = str(self._studio.recorder.folder)
        if name := take or QFileDialog.getOpenFileName(self, "Choose a take or a video", takes)[0]:
            self._show(FilmSheet(self._window, self._studio, Path(name)))

    def make_print(self, take: Path | None = None) -> None:
        from .print_sheet import PrintSheet

        self._show(PrintSheet(self._window, self._studio, take))
