"""The dialog in which the two sources are chosen."""

from PyQt6.QtWidgets import QComboBox, QDialog, QFileDialog, QGridLayout, QWidget

from ...media.cameras import list_cameras
from .theme import button, label


class SourceBox(QComboBox):
    """Offers the cameras, and takes a typed path or address too."""

    def __init__(self, current: str) -> None:
        super().__init__()
        self.setEditable(True)
        self.setMinimumWidth(340)
        for camera in list_cameras():
            self.addItem(f"{camera.name} ({camera.number})", str(camera.number))
        if (index := self.findData(current)) >= 0:
            self.setCurrentIndex(index)
        else:
            self.setCurrentIndex(-1)
            self.setEditText(current)
        if edit := self.lineEdit():
            edit.setPlaceholderText("A camera, a video file or a stream's address")

    @property
    def choice(self) -> str:
        index = self.findText(self.currentText())
        return (self.itemData(index) if index >= 0 else None) or self.currentText().strip()

    def browse(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Choose a video or a picture")[0]:
            self.setEditText(name)


class CameraDialog(QDialog):
    def __init__(self, parent: QWidget, scene: str, paper: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose cameras")
        self.scene, self.paper = SourceBox(scene), SourceBox(paper)
        grid = QGridLayout(self)
        rows = [("What you paint", self.scene), ("The camera above your paper", self.paper)]
        for row, (title, box) in enumerate(rows):
            grid.addWidget(label(title, "heading"), 2 * row, 0)
            grid.addWidget(box, 2 * row + 1, 0)
            grid.addWidget(button("File…", box.browse), 2 * row + 1, 1)
        if not self.scene.count():
            grid.addWidget(
                label("No camera was found: plug one in, or use a file.", "advice"), 4, 0
            )
        done = button("Use these", self.accept)
        done.setDefault(True)
        done.setProperty("next", True)
        grid.addWidget(done, 5, 1)
