"""The row of keyframes, onto which painting files can be dropped."""

from collections.abc import Mapping
from pathlib import Path

import cv2
import numpy as np
from PyQt6.QtCore import QSize, Qt, pyqtSignal
from PyQt6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent
from PyQt6.QtWidgets import QListView, QListWidget, QListWidgetItem

from ....media.paintings.keyframes import Keyframe
from ....media.pictures.images import shrink, size_of, within
from ..views import plain_icon

THUMBNAIL = QSize(112, 64)
NUMBER = Qt.ItemDataRole.UserRole


class Strip(QListWidget):
    """A row of captioned thumbnails."""

    cell = THUMBNAIL + QSize(22, 26)

    def __init__(self) -> None:
        super().__init__()
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setWrapping(False)
        self.setIconSize(THUMBNAIL)
        self.setSpacing(4)
        self.setFixedHeight(THUMBNAIL.height() + 44)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)


class KeyframeStrip(Strip):
    dropped = pyqtSignal(int, Path, arguments=["number", "path"])

    def __init__(self) -> None:
        super().__init__()
        self._shown: dict[int, tuple[QListWidgetItem, int]] = {}
        self.wanted: int | None = None
        """A keyframe to select when they are next shown. Any thread may set it."""
        self.setDragDropMode(QListView.DragDropMode.DropOnly)
        if viewport := self.viewport():
            viewport.setAcceptDrops(True)  # Static movement turned this off.

    @property
    def selected(self) -> int | None:
        item = self.currentItem()
        return item.data(NUMBER) if item else None

    def show_keyframes(self, keyframes: Mapping[int, Keyframe]) -> None:
        if (wanted := self.wanted) is not None:
            self.wanted = None
            if wanted in self._shown:
                self.setCurrentItem(self._shown[wanted][0])
        for number in self._shown.keys() - keyframes.keys():
            self.takeItem(self.row(self._shown.pop(number)[0]))
        for number, keyframe in keyframes.items():
            if number not in self._shown:
                self.insertItem(sum(n < number for n in self._shown), item := QListWidgetItem())
                item.setData(NUMBER, number)
                item.setSizeHint(self.cell)
                self._shown[number] = item, -1
                self.setCurrentItem(item)
            item, revision = self._shown[number]
            if revision != keyframe.revision:
                small = _thumbnail(keyframe)
                item.setIcon(plain_icon(small))
                item.setText(f"{number} · {(keyframe.mask[::4, ::4] > 0).mean():.0%} painted")
                self._shown[number] = item, keyframe.revision

    def dragEnterEvent(self, e: QDragEnterEvent | None) -> None:
        self.dragMoveEvent(e)

    def dragMoveEvent(self, e: QDragMoveEvent | None) -> None:
        if e:
            e.setDropAction(Qt.DropAction.CopyAction)
            e.setAccepted(bool(self.count() and _files(e)))

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event and (files := _files(event)):
            item = self.itemAt(event.position().toPoint()) or self.currentItem()
            if item:
                event.setDropAction(Qt.DropAction.CopyAction)  # A move would delete the file.
                event.accept()
                self.dropped.emit(item.data(NUMBER), files[0])


def _thumbnail(key: Keyframe) -> np.ndarray:
    size = within(size_of(key.frame), 240 * 180)
    painting, mask, frame = (shrink(each, size) for each in (key.painting, key.mask, key.frame))
    return cv2.copyTo(painting, mask, frame.copy())


def _files(event: QDropEvent) -> list[Path]:
    data = event.mimeData()
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()] if data else []
