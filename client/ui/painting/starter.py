"""The button that has the simulated artist lay a frame in."""

from collections.abc import Callable

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu, QPushButton

from ....brushes.tools import MEDIA
from ...studio import Studio
from ..actions import Actions

TITLE = "Start me off"


class Starter(QPushButton):
    def __init__(self, studio: Studio, jobs: Actions, prepare: Callable[[], None]) -> None:
        """`prepare` sees to it that there is a keyframe, or soon will be."""
        super().__init__(TITLE)
        self._studio, self._jobs, self._prepare = studio, jobs, prepare
        self._wanted = ""
        self.setToolTip(
            "A simulated artist paints all that is bare, in a few seconds. One Undo takes it back."
        )
        self.setMenu(menu := QMenu(self))
        self.media = {medium: QAction(f"In {medium}", menu) for medium in MEDIA}
        for medium, action in self.media.items():
            action.triggered.connect(lambda _, medium=medium: self._choose(medium))
            menu.addAction(action)
        self.setMinimumWidth(self.sizeHint().width() + 8)

    def _choose(self, medium: str) -> None:
        self._wanted = medium
        self._prepare()

    def refresh(self, number: int | None) -> None:
        easel = self._studio.easel
        if self._wanted and number is not None:
            medium, self._wanted = self._wanted, ""
            self._jobs.later(lambda: easel.start_off(number, medium))
        self.setEnabled(self._studio.scene.source is not None and not easel.laying_in)
