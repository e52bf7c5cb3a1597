"""The dialog in which a portrait's landmarks are dragged into place."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPen, QPolygonF
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from ....tracking.people.landmarks import PARTS, template
from ..theme import GOOD, button, label
from ..views import PictureView

CLICKS = [
    "Click the eye on the left.",
    "Click the eye on the right.",
    "Click the middle of the mouth.",
]
DRAG = "Drag each point into place. With Shift held, a whole eye, brow, nose, mouth or jaw moves."


class LandmarkView(PictureView):
    def __init__(self, image: np.ndarray, points: np.ndarray | None) -> None:
        super().__init__()
        self.show_image(image)
        self.prompt = label(wrap=True)
        self._size, self._held = np.array(image.shape[1::-1]), (slice(0), np.zeros(2))
        self.start_from(points)

    def start_from(self, points: np.ndarray | None) -> None:
        self.points = None if points is None else points.copy()
        self._clicks: list[np.ndarray] = []
        self.prompt.setText(CLICKS[0] if points is None else DRAG)
        self.update()

    def _place(self, event: QMouseEvent) -> np.ndarray:
        box, at = self.picture_rect(), event.position()
        return self._size * ((at.x() - box.x()) / box.width(), (at.y() - box.y()) / box.height())

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        if a0 is None:
            return
        place = self._place(a0)
        if self.points is not None:
            index = int(np.linalg.norm(self.points - place, axis=1).argmin())
            part = next(part for part in PARTS if part.start <= index < part.stop)
            whole = a0.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self._held = part if whole else slice(index, index + 1), place
        elif len(self._clicks) < 2:
            self._clicks.append(place)
            self.prompt.setText(CLICKS[len(self._clicks)])
        else:
            left, right = sorted(self._clicks, key=lambda click: click[0])
            self._held = slice(0), place
            self.start_from(template(left, right, place))

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        if a0 and self.points is not None:
            (which, last), place = self._held, self._place(a0)
            self.points[which] += place - last
            self._held = which, place
            self.update()

    def decorate(self, painter: QPainter, box: QRectF) -> None:
        if self.points is None:
            return
        shown = self.points / self._size * (box.width(), box.height()) + (box.x(), box.y())
        points = [QPointF(x, y) for x, y in shown]
        painter.setPen(QPen(QColor(GOOD), 1))
        for part in PARTS:
            painter.drawPolyline(QPolygonF(points[part]))
        painter.setPen(QColor("black"))
        painter.setBrush(QColor(GOOD))
        for point in points:
            painter.drawEllipse(point, 3, 3)


class LandmarkEditor(QDialog):
    def __init__(self, parent: QWidget, image: np.ndarray, points: np.ndarray | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Landmarks")
        self.resize(760, 800)
        self.view = LandmarkView(image, points)
        done = button("Use these", self.accept)
        done.setProperty("next", True)
        done.setDefault(True)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(button("Start from three clicks", lambda: self.view.start_from(None)))
        row.addWidget(done)
        column.addWidget(self.view.prompt)
        column.addWidget(self.view, 1)
        column.addLayout(row)
