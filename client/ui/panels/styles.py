"""The row of styles, each on the present sitter, with what can be done to one."""

from pathlib import Path

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import (
    QFileDialog,
    QGridLayout,
    QInputDialog,
    QListWidgetItem,
    QMenu,
    QWidget,
)

from ...notices import News
from ...store.styles import StoredStyle
from ...studio import Studio
from ...styles.library import file_name, in_library, kept_styles
from ...styles.style_file import HOLDS_A_PHOTO, SUFFIX
from ..actions import Actions
from ..dialogs.saving_styles import SaveStyleDialog
from ..theme import button
from ..views import plain_icon
from .strip import Strip

FILES = f"Wetpaint styles (*{SUFFIX})"


class StyleStrip(QWidget):
    def __init__(self, studio: Studio, jobs: Actions) -> None:
        super().__init__()
        self._studio = studio
        self._styles = studio.styles
        self._jobs = jobs
        self._listed: list[StoredStyle] = []
        self._shown: dict[int, np.ndarray] = {}
        self._switching = jobs.later(lambda: None)
        self.strip = Strip()
        self.strip.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.strip.itemClicked.connect(lambda item: self.choose(self.strip.row(item)))
        self.strip.itemDoubleClicked.connect(lambda: jobs.attempt(self.rename))
        self.new = button("New style", lambda: jobs.later(self._styles.begin), "add")
        self.save = button("Save…", lambda: jobs.attempt(self.ask_to_save), "save")
        self.open = button("Open", lambda: None, "folder")
        self.library = QMenu("Open", self)
        self.library.aboutToShow.connect(self._list_library)
        self.open.setMenu(self.library)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.addWidget(self.strip, 0, 0, 3, 1)
        grid.setColumnStretch(0, 1)
        for row, widget in enumerate((self.new, self.save, self.open)):
            grid.addWidget(widget, row, 1)

    def choose(self, place: int) -> None:
        for style in self._styles.all[place : place + 1]:
            self._switching = self._jobs.later(lambda style=style: self._styles.switch_to(style))

    def step(self, by: int) -> None:
        self._switching = self._jobs.later(lambda: self._styles.step(by))

    def use(self, path: Path) -> None:
        self._switching = self._jobs.later(lambda: self._studio.use_style(path))

    def _list_library(self) -> None:
        self.library.clear()
        for name, path in kept_styles().items():
            action = QAction(name.replace("&", "&&"), self.library)
            action.triggered.connect(lambda _, path=path: self.use(path))
            self.library.addAction(action)
        self.library.addSeparator()
        action = QAction("From a file…", self.library)
        action.triggered.connect(self._open_file)
        self.library.addAction(action)

    def _open_file(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Open a style", "", FILES)[0]:
            self.use(Path(name))

    def rename(self) -> None:
        style = self._studio.project.style
        name, accepted = QInputDialog.getText(self, "Rename the style", "Name", text=style.name)
        if accepted:
            self._styles.rename(style, name)

    def remove(self) -> None:
        project = self._studio.project
        style = project.style

        def job() -> None:
            self._styles.remove(style)
            self._jobs.tell(News(f'The style "{style.name}" is now in {project.path / "removed"}.'))

        self._jobs.later(job)

    def ask_to_save(self) -> None:
        dialog = SaveStyleDialog(self, self._studio.project.style)
        accepted = dialog.exec()
        name, pins, to_file = dialog.name.text(), dialog.pins.isChecked(), dialog.to_file
        dialog.deleteLater()
        if not accepted:
            return
        to = in_library(name)
        if to_file:
            suggested = str(Path.home() / file_name(name))
            to = Path(QFileDialog.getSaveFileName(self, "Save the style", suggested, FILES)[0])

        def job() -> None:
            self._jobs.tell(News("The style is saved as soon as it is learnt."))
            self._jobs.tell(News(f"Saved {self._styles.save(to, pins)}. {HOLDS_A_PHOTO}"))

        if to != Path():
            self._jobs.meanwhile(job)

    def refresh(self) -> None:
        styles, project = self._styles.all, self._studio.project
        if styles != self._listed:
            self._listed, self._shown = styles, {}
            self.strip.clear()
            for _ in styles:
                QListWidgetItem(self.strip).setSizeHint(self.strip.cell)
        for row, style in enumerate(styles):
            item = self.strip.item(row)
            assert item
            item.setText(style.name)
            picture = self._styles.previews.of(style) if self.isVisible() else None
            if picture is not None and picture is not self._shown.get(row):
                self._shown[row] = picture
                item.setIcon(plain_icon(picture))
            if style is project.style and self._switching.done():
                self.strip.setCurrentItem(item)
        self.save.setEnabled(bool(project.painted_in(project.style)))
