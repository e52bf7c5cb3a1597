"""Choosing what is behind the sitter."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtWidgets import QComboBox, QFileDialog

from ....media.paintings.backdrops import BACKDROPS
from ...studio import Studio
from ..actions import Actions

PICTURE = len(BACKDROPS)
"""Its row. The one after that opens the canvas."""


class BackdropChoice(QComboBox):
    def __init__(self, studio: Studio, jobs: Actions, paint: Callable[[], None]) -> None:
        super().__init__()
        self._studio = studio
        self._jobs = jobs
        self._paint = paint
        self.addItems([*BACKDROPS.values(), "A picture…", "Paint a backdrop…"])
        self.setToolTip("What is behind the sitter")
        self.setAccessibleName("Backdrop")
        self.activated.connect(self._choose)

    def _choose(self, row: int) -> None:
        if row > PICTURE:
            return self._paint()
        if row < PICTURE:
            name = list(BACKDROPS)[row]
        elif not (name := QFileDialog.getOpenFileName(self, "Choose a backdrop")[0]):
            return
        backdrop = self._studio.stylizer.backdrop
        self._jobs.later(lambda: backdrop.choose(Path(name) if row == PICTURE else name))

    def refresh(self) -> None:
        name = self._studio.backdrop
        if not ((choices := self.view()) and choices.isVisible()):
            self.setCurrentIndex(list(BACKDROPS).index(name) if name in BACKDROPS else PICTURE)
        self.setEnabled(not self._studio.engine_host.engine.needs.sphere)
