"""The button that has the simulated artist lay a frame in."""

from collections.abc import Callable

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import (
    QButtonGroup,
    QGridLayout,
    QMenu,
    QPushButton,
    QToolButton,
    QWidget,
    QWidgetAction,
)

from ....brushes.catalogue import MEDIA
from ....simulator.palettes import PALETTES, preview
from ...painting.easel import LIVE
from ...studio import Studio
from ..actions import Actions
from ..theme import icon
from ..views import plain_icon

TITLE = "Start me off"
PREVIEW, ACROSS = 88, 3


class Starter(QPushButton):
    def __init__(self, studio: Studio, jobs: Actions, prepare: Callable[[], None]) -> None:
        """`prepare` sees to it that there is a keyframe, or soon will be."""
        super().__init__(icon("start"), TITLE)
        self._studio, self._jobs, self._prepare = studio, jobs, prepare
        self._wanted = ""
        self._number: int | None = None
        self.setIconSize(QSize(18, 18))
        self.setToolTip(
            "A simulated artist lays a first coat under your own strokes, in a few seconds. "
            "Choose again to swap it."
        )
        self.setMenu(menu := QMenu(self))
        self.palettes = {name: QToolButton() for name in PALETTES}
        (choice := QWidgetAction(menu)).setDefaultWidget(self._palette_grid())
        menu.addAction(choice)
        self.media = {medium: QAction(icon(medium), f"In {medium}", menu) for medium in MEDIA}
        self.media[LIVE] = QAction(icon("play"), "From the live picture", menu)
        for medium, action in self.media.items():
            action.triggered.connect(lambda _, medium=medium: self._choose(medium))
            menu.addAction(action)
        menu.aboutToShow.connect(self._show_sitter)

    def _palette_grid(self) -> QWidget:
        grid, group = QGridLayout(page := QWidget()), QButtonGroup(self)
        for index, (name, each) in enumerate(self.palettes.items()):
            each.setObjectName("palette")
            each.setText(name.capitalize())
            each.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            each.setIconSize(QSize(PREVIEW, PREVIEW))
            each.setCheckable(True)
            each.setChecked(not index)
            group.addButton(each)
            grid.addWidget(each, *divmod(index, ACROSS))
        return page

    def _show_sitter(self) -> None:
        key = self._studio.project.keyframes.get(self._number or 0)
        frame = self._studio.scene.frames.item
        if (photo := key.frame if key else frame.image if frame else None) is not None:
            for name, each in self.palettes.items():
                each.setIcon(plain_icon(preview(photo, name, 2 * PREVIEW)))

    def _choose(self, medium: str) -> None:
        self._wanted = medium
        self._prepare()

    def refresh(self, number: int | None) -> None:
        easel, self._number = self._studio.easel, number
        if self._wanted and number is not None:
            medium, self._wanted = self._wanted, ""
            palette = next(name for name, each in self.palettes.items() if each.isChecked())
            self._jobs.later(lambda: easel.start_off(number, medium, palette))
        self.media[LIVE].setVisible(easel.offers_live_coat(number))
        self.setEnabled(self._studio.scene.source is not None and not easel.laying_in)
