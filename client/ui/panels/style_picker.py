"""Choosing the face engine's portrait."""

from contextlib import suppress
from pathlib import Path

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import (
    QFileDialog,
    QGridLayout,
    QListView,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from ....media.errors import WetpaintError
from ....media.pictures.images import resize, size_of, within
from ...studio import Studio
from ..actions import Actions
from ..dialogs.landmark_editor import LandmarkEditor
from ..theme import button
from ..views import plain_icon


class StylePicker(QWidget):
    def __init__(self, studio: Studio, jobs: Actions) -> None:
        super().__init__()
        self._portraits, self._project, self._jobs = studio.portraits, studio.project, jobs
        self._shown: dict[str, tuple[QListWidgetItem, int]] = {}
        self.list = QListWidget()
        self.list.setFlow(QListView.Flow.LeftToRight)
        self.list.setIconSize(QSize(64, 64))
        self.list.setFixedHeight(84)
        self.list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._pick)
        self.add = button("Add a portrait…", self._add)
        self.adjust = button("Landmarks…", lambda: jobs.attempt(self._adjust))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.list, 0, 0, 1, 2)
        grid.addWidget(self.add, 1, 0)
        grid.addWidget(self.adjust, 1, 1)

    def _pick(self, picked: QListWidgetItem) -> None:
        name = picked.data(Qt.ItemDataRole.UserRole)
        self._jobs.attempt(lambda: self._project.remember(portrait=name))

    def _add(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Choose a painted portrait")[0]:
            self._jobs.later(lambda: self._portraits.add(Path(name)))

    def _adjust(self) -> None:
        if name := self._portraits.chosen:
            points = None
            with suppress(WetpaintError):  # Damaged landmarks are what this is here to mend.
                points = self._portraits.points(name)
            editor = LandmarkEditor(self, self._portraits.picture(name), points)
            if editor.exec() and editor.view.points is not None:
                self._portraits.set_points(name, editor.view.points)
            editor.deleteLater()

    def refresh(self) -> None:
        names, keyframes = self._portraits.names(), self._portraits.keyframes()
        for name in self._shown.keys() - set(names):
            self.list.takeItem(self.list.row(self._shown.pop(name)[0]))
        for name in names:
            item, shown = self._shown.get(name) or (QListWidgetItem(self.list), -1)
            self._shown[name] = (
                item,
                (revision := keyframes[name].revision if name in keyframes else 0),
            )
            if shown != revision:
                item.setData(Qt.ItemDataRole.UserRole, name)
                with suppress(WetpaintError):  # Choosing it will say what is wrong with it.
                    picture = self._portraits.picture(name)
                    item.setIcon(plain_icon(resize(picture, within(size_of(picture), 128 * 128))))
        if chosen := self._shown.get(self._portraits.chosen or ""):
            self.list.setCurrentItem(chosen[0])
        self.adjust.setEnabled(bool(names))
