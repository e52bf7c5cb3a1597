"""The full-screen view that visitors see."""

import cv2
import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import (
    QCloseEvent,
    QColor,
    QGuiApplication,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QShortcut,
)
from PyQt6.QtWidgets import QWidget

from ...config import Display
from ..views import to_qimage


def move_to_screen(window: QWidget, number: int) -> None:
    """A display that is missing falls back on the first, since a show must go on."""
    screens = QGuiApplication.screens()
    window.setGeometry(screens[number - 1 if number <= len(screens) else 0].geometry())


class FullScreen(QWidget):
    def __init__(self, display: Display) -> None:
        super().__init__()
        self._display, self._image = display, None
        self.text = self.sign = ""
        self.setWindowTitle("Wetpaint")
        self.setCursor(Qt.CursorShape.BlankCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.leave = QShortcut(QKeySequence(display.leave_key), self)
        self.leave.setContext(Qt.ShortcutContext.ApplicationShortcut)
        self.leave.activated.connect(lambda: QGuiApplication.exit(0))
        move_to_screen(self, display.screen)
        self.showFullScreen()

    def _upright_size(self) -> tuple[int, int]:
        turned = self._display.rotation in (90, 270)
        return (self.height(), self.width()) if turned else (self.width(), self.height())

    def show_image(self, image: np.ndarray, mirror: bool) -> None:
        zoom = min(np.divide(self._upright_size(), image.shape[1::-1]))
        size = [max(1, round(side * zoom)) for side in image.shape[1::-1]]
        self._image = to_qimage(cv2.resize(cv2.flip(image, 1) if mirror else image, size))
        self.update()

    def paintEvent(self, a0: QPaintEvent | None) -> None:
        width, height = self._upright_size()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("black"))
            painter.translate(self.width() / 2, self.height() / 2)
            painter.rotate(self._display.rotation)
            painter.translate(-width / 2, -height / 2)
            if image := self._image:
                painter.drawImage(
                    (width - image.width()) // 2, (height - image.height()) // 2, image
                )
            font, unit = painter.font(), min(width, height) / 22
            font.setPixelSize(round(unit))
            painter.setFont(font)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            flags = (
                Qt.AlignmentFlag.AlignHCenter
                | Qt.AlignmentFlag.AlignBottom
                | Qt.TextFlag.TextWordWrap
            )
            page = QRectF(unit, unit, width - 2 * unit, height - 2 * unit)
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop
            captions = [
                (self.text, flags, QColor(0, 0, 0, 170)),
                (self.sign and f"● {self.sign}", corner, QColor(210, 20, 20)),
            ]
            for text, place, colour in captions:
                if text:
                    box = painter.boundingRect(page, place, text)
                    painter.setPen(Qt.PenStyle.NoPen)
                    painter.setBrush(colour)
                    painter.drawRoundedRect(
                        box.adjusted(-unit / 2, -unit / 3, unit / 2, unit / 3), unit / 3, unit / 3
                    )
                    painter.setPen(QColor("white"))
                    painter.drawText(page, place, text)

    def closeEvent(self, a0: QCloseEvent | None) -> None:
        if a0 and a0.spontaneous():  # Alt+F4 is not the technician's key.
            a0.ignore()
