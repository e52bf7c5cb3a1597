"""The dialog in which a canvas is pointed out on a screenshot."""

import numpy as np
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QDialog, QVBoxLayout, QWidget

from ....calibration.sources.screen_canvas import snap_to_canvas
from ....media.devices.screen import Screen
from ..theme import button, label
from ..views import PictureView


class RegionView(PictureView):
    def __init__(self) -> None:
        super().__init__()
        self.corners = np.zeros((2, 2))
        """Two opposite ones, in shares of the picture."""

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        if a0:
            box, at = self.picture_rect(), a0.position()
            share = (at.x() - box.x()) / box.width(), (at.y() - box.y()) / box.height()
            self.corners[1] = np.clip(share, 0, 1)
            (left, top), (right, bottom) = self.corners
            self.outlines = [np.array([(left, top), (right, top), (right, bottom), (left, bottom)])]
            self.update()

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        self.mouseMoveEvent(a0)
        self.corners[0] = self.corners[1]


class RegionPicker(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Where is the canvas?")
        self.resize(1200, 780)
        self._screen, self.view = Screen(), RegionView()
        self.shot = self._screen.read()
        self.view.show_image(self.shot)
        column = QVBoxLayout(self)
        column.addWidget(
            label("Drag from one corner of the keyframe in your paint program to the opposite one.")
        )
        column.addWidget(self.view, 1)
        column.addWidget(button("Follow this region", self.accept))

    def choice(self, frame: np.ndarray) -> str:
        """The region as a source's name, snapped to the frame if that shows there."""
        desktop, size = self._screen.desktop, np.array(self.shot.shape[1::-1])
        box = snap_to_canvas(self.shot, np.sort(self.view.corners, axis=0) * size, frame)
        (x, y), (right, bottom) = (
            (box / size * (desktop["width"], desktop["height"])).round().astype(int)
        )
        return f"screen:{desktop['left'] + x},{desktop['top'] + y},{right - x},{bottom - y}"
