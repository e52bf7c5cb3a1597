"""The dialog in which a keyframe's mask is drawn."""

from pathlib import Path

import cv2
import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QDialog, QFileDialog, QHBoxLayout, QSlider, QVBoxLayout, QWidget

from ....media.errors import WetpaintError
from ....media.paintings.masks import read_mask
from ....media.pictures.images import size_of
from ...store.snapshots import Snapshot
from ..theme import button, label
from ..views import PictureView

HINT = "Only the bright part of the painting is used. Brush over what to leave out."


class MaskView(PictureView):
    def __init__(self, snapshot: Snapshot) -> None:
        super().__init__()
        self._picture, self._last = snapshot.keyframe.composite(), (0, 0)
        self.brush, self.keeping = 0.06, False
        region = snapshot.document.region
        self.set_region(np.full_like(snapshot.keyframe.mask, 255) if region is None else region)

    def set_region(self, region: np.ndarray) -> None:
        self.region = (region > 127).astype(np.uint8) * 255
        self.show_image(cv2.copyTo(self._picture, self.region, self._picture // 4))

    def _brush_to(self, event: QMouseEvent, fresh: bool) -> None:
        box, (width, height) = self.picture_rect(), size_of(self.region)
        x, y = event.position().x() - box.x(), event.position().y() - box.y()
        here = round(x / box.width() * width), round(y / box.height() * height)
        keep = self.keeping != bool(event.buttons() & Qt.MouseButton.RightButton)
        thickness = max(1, round(self.brush * width))
        self.set_region(
            cv2.line(self.region, here if fresh else self._last, here, (255 * keep,), thickness)
        )
        self._last = here

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        if a0:
            self._brush_to(a0, fresh=True)

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        if a0:
            self._brush_to(a0, fresh=False)


class MaskEditor(QDialog):
    def __init__(self, parent: QWidget, snapshot: Snapshot) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Mask for keyframe {snapshot.number}")
        self.resize(860, 680)
        self.view = view = MaskView(snapshot)
        self._hint = label(HINT, wrap=True)
        keep = button("Brush back in", lambda: setattr(view, "keeping", keep.isChecked()))
        keep.setCheckable(True)
        size = QSlider(Qt.Orientation.Horizontal)
        size.setRange(1, 25)
        size.setValue(round(100 * view.brush))
        size.valueChanged.connect(lambda value: setattr(view, "brush", value / 100))
        done = button("Use this mask", self.accept)
        done.setProperty("next", True)
        done.setDefault(True)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        invert = button("Invert", lambda: view.set_region(~view.region))
        whole = button("Keep all", lambda: view.set_region(view.region | 255))
        for widget in (
            keep,
            label("Brush"),
            size,
            invert,
            whole,
            button("Load…", self._load),
            done,
        ):
            row.addWidget(widget)
        column.addWidget(self._hint)
        column.addWidget(view, 1)
        column.addLayout(row)

    def _load(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Choose a mask")[0]:
            try:
                self.view.set_region(read_mask(Path(name), size_of(self.view.region)))
                self._hint.setText(HINT)
            except WetpaintError as error:
                self._hint.setText(str(error))
