"""The dialog in which the two sources are chosen."""

from contextlib import closing, suppress

import numpy as np
from PyQt6.QtCore import QSize, pyqtSignal
from PyQt6.QtGui import QIcon, QPixmap
from PyQt6.QtWidgets import QComboBox, QDialog, QFileDialog, QGridLayout, QWidget

from ....media.devices.cameras import Camera, list_cameras
from ....media.devices.logins import public
from ....media.errors import WetpaintError
from ...pipeline.feed import Feed
from ..theme import button, label
from ..views import to_qimage


class SourceBox(QComboBox):
    """Offers the cameras, and takes a typed path or address too."""

    def __init__(self, current: str) -> None:
        super().__init__()
        self.setEditable(True)
        self.setMinimumWidth(340)
        for camera in list_cameras():
            self.addItem(f"{camera.name} ({camera.number})", camera.identity)
        self.addItem("The screen", "screen")
        if public(current) != current:
            self.addItem(public(current), current)
        self.setIconSize(QSize(128, 72))
        if (index := self.findData(current)) >= 0:
            self.setCurrentIndex(index)
        else:
            self.setCurrentIndex(-1)
            self.setEditText(current)
        if edit := self.lineEdit():
            edit.setPlaceholderText("A camera, a video, a 3D model or a stream's address")

    @property
    def choice(self) -> str:
        index = self.findText(self.currentText())
        return (self.itemData(index) if index >= 0 else None) or self.currentText().strip()

    def browse(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Choose a video, a picture or a model")[0]:
            self.setEditText(name)


class CameraDialog(QDialog):
    previewed = pyqtSignal(str, object, arguments=["identity", "image"])

    def __init__(self, parent: QWidget, scene: str, paper: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose cameras")
        self.scene, self.paper = SourceBox(scene), SourceBox(paper)
        self.previewed.connect(self._show_preview)
        grid = QGridLayout(self)
        rows = [("What you paint", self.scene), ("The camera above your paper", self.paper)]
        for row, (title, box) in enumerate(rows):
            grid.addWidget(label(title, "heading"), 2 * row, 0)
            grid.addWidget(box, 2 * row + 1, 0)
            grid.addWidget(button("File…", box.browse), 2 * row + 1, 1)
        if not list_cameras():
            grid.addWidget(
                label("No camera was found: plug one in, or use a file.", "advice"), 4, 0
            )
        done = button("Use these", self.accept)
        done.setDefault(True)
        done.setProperty("next", True)
        grid.addWidget(done, 5, 1)

    def take_previews(self, feeds: list[Feed]) -> None:
        """Slow, so it is called off the window's thread. A camera in use lends its newest frame."""
        in_use = {f.source.name: f.frames.item for f in feeds if isinstance(f.source, Camera)}
        for info in list_cameras():
            if frame := in_use.get(info.identity):
                self.previewed.emit(info.identity, frame.image)
            elif info.identity not in in_use:
                with suppress(WetpaintError), closing(Camera(info.identity, (640, 480))) as camera:
                    # The first frames are dark, until the exposure has settled.
                    self.previewed.emit(info.identity, [camera.read() for _ in range(6)][-1])

    def _show_preview(self, identity: str, image: np.ndarray) -> None:
        icon = QIcon(QPixmap.fromImage(to_qimage(image).scaledToHeight(144)))
        for box in (self.scene, self.paper):
            box.setItemIcon(box.findData(identity), icon)
