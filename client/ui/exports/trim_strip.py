"""A strip of a film's thumbnails, with a handle at each end of what is kept."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from ..theme import ACCENT, WELL
from ..views import to_qimage

HEIGHT = 58
HANDLE = 14
"""Pixels."""
SHORTEST_S = 0.3
THUMBNAILS = 16


class TrimStrip(QWidget):
    trimmed = pyqtSignal(arguments=[])
    sought = pyqtSignal(float, arguments=["seconds"])

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self.seconds = seconds
        self.ends = [0.0, seconds]
        self.playhead = 0.0
        self._thumbnails: list[QImage] = []
        self._held: tuple[int, float] | None = None
        """Which end, and how far from it the pointer took hold."""
        self.setFixedHeight(HEIGHT)
        self.setAccessibleName("Trim")
        self.setToolTip("Drag the handles to trim. Click between them to look.")

    def show_thumbnails(self, pictures: list[np.ndarray]) -> None:
        self._thumbnails = [to_qimage(picture) for picture in pictures]
        self.update()

    def x_of(self, seconds: float) -> float:
        return HANDLE + seconds / self.seconds * (self.width() - 2 * HANDLE)

    def _seconds_at(self, x: float) -> float:
        return (x - HANDLE) / (self.width() - 2 * HANDLE) * self.seconds

    def set_end(self, end: int, seconds: float) -> None:
        shortest = min(SHORTEST_S, self.seconds)
        least, most = (
            (self.ends[0] + shortest, self.seconds) if end else (0, self.ends[1] - shortest)
        )
        self.ends[end] = min(max(seconds, least), most)
        self.trimmed.emit()
        self.sought.emit(self.ends[end])
        self.update()

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        assert a0
        x = a0.position().x()
        gaps = [abs(x - self.x_of(self.ends[end]) - (end - 0.5) * HANDLE) for end in (0, 1)]
        end = int(np.argmin(gaps))
        self._held = (end, x - self.x_of(self.ends[end])) if gaps[end] < HANDLE else None
        self.mouseMoveEvent(a0)

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        assert a0
        x = a0.position().x()
        if self._held:
            self.set_end(self._held[0], self._seconds_at(x - self._held[1]))
        else:
            self.sought.emit(min(max(self._seconds_at(x), self.ends[0]), self.ends[1]))

    def _draw_thumbnails(self, painter: QPainter, band: QRectF) -> None:
        first = self._thumbnails[0]
        width = band.height() * first.width() / first.height()
        painter.setClipRect(band)
        for left in np.arange(0, band.width(), width).tolist():
            share = min((left + width / 2) / band.width(), 0.999)
            picture = self._thumbnails[int(share * len(self._thumbnails))]
            painter.drawImage(QRectF(band.left() + left, band.top(), width, band.height()), picture)
        painter.setClipping(False)

    def paintEvent(self, a0: QPaintEvent | None) -> None:
        band = QRectF(HANDLE, 3, self.width() - 2 * HANDLE, HEIGHT - 6)
        start, end = map(self.x_of, self.ends)
        with QPainter(self) as painter:
            hints = QPainter.RenderHint
            painter.setRenderHints(hints.SmoothPixmapTransform | hints.Antialiasing)
            painter.fillRect(band, QColor(WELL))
            if self._thumbnails:
                self._draw_thumbnails(painter, band)
            for left, right in ((band.left(), start), (end, band.right())):
                painter.fillRect(QRectF(left, 0, right - left, HEIGHT), QColor(20, 20, 22, 200))
            painter.setPen(QPen(QColor(ACCENT), 3))
            painter.drawRect(QRectF(start, 1.5, end - start, HEIGHT - 3))
            for left in (start - HANDLE, end):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(ACCENT))
                painter.drawRoundedRect(QRectF(left, 0, HANDLE, HEIGHT), 3, 3)
                painter.fillRect(
                    QRectF(left + HANDLE / 2 - 1, HEIGHT / 3, 2, HEIGHT / 3), QColor(WELL)
                )
            painter.setPen(QPen(QColor("white"), 2))
            x = min(max(self.x_of(self.playhead), start), end)
            painter.drawLine(QPointF(x, 0), QPointF(x, HEIGHT))
