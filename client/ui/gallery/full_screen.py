"""The full-screen view that visitors see."""

import sys

import cv2
import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QSizeF, Qt
from PyQt6.QtGui import (
    QCloseEvent,
    QColor,
    QGuiApplication,
    QImage,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QShortcut,
    QTransform,
)
from PyQt6.QtWidgets import QWidget

from ....media.pictures.images import size_of
from ...config import Display
from ..views import to_qimage
from .layout import fitted, places_on


def as_pressed(keys: str, platform: str = sys.platform) -> str:
    """On a Mac, Qt's Ctrl is the Command key, and Command+Shift+Q logs out. Its Meta is Control."""
    return keys.replace("Ctrl", "Meta") if platform == "darwin" else keys


def move_to_screen(window: QWidget, number: int) -> None:
    """A display that is missing falls back on the first, since a show must go on."""
    screens = QGuiApplication.screens()
    window.setGeometry(screens[number - 1 if number <= len(screens) else 0].geometry())


class FullScreen(QWidget):
    def __init__(self, display: Display, ground: QColor) -> None:
        super().__init__()
        self._display, self._ground = display, ground
        self.images: list[tuple[QImage, QRectF]] = []
        self.setWindowTitle("Wetpaint")
        self.setCursor(Qt.CursorShape.BlankCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.leave = QShortcut(QKeySequence(as_pressed(display.leave_key)), self)
        self.leave.setContext(Qt.ShortcutContext.ApplicationShortcut)
        self.leave.activated.connect(lambda: QGuiApplication.exit(0))
        move_to_screen(self, display.screen)
        self.showFullScreen()

    def page(self) -> QRectF:
        """The screen as visitors see it, the right way up."""
        size = self.size().toSizeF()
        return QRectF(QPointF(), size.transposed() if self._display.rotation in (90, 270) else size)

    def upright(self) -> QTransform:
        """From the page to the screen."""
        page, turn = self.page(), QTransform.fromTranslate(self.width() / 2, self.height() / 2)
        return turn.rotate(self._display.rotation).translate(-page.width() / 2, -page.height() / 2)

    def scaled(self, image: np.ndarray, box: QRectF) -> QImage:
        """Scaling here is several times faster than Qt's."""
        density = self.devicePixelRatioF()
        size = max(1, round(box.width() * density)), max(1, round(box.height() * density))
        made = to_qimage(image if size_of(image) == size else cv2.resize(image, size))
        made.setDevicePixelRatio(density)
        return made

    def show_images(self, *placed: tuple[np.ndarray, QRectF]) -> None:
        self.images = [(self.scaled(image, box), box) for image, box in placed]
        self.update()

    def show_image(self, image: np.ndarray | None) -> None:
        """On the stage, where the installation has it."""
        if image is None:
            return self.show_images()
        self.show_images((image, fitted(QSizeF(*size_of(image)), places_on(self.page()).stage)))

    def decorate(self, painter: QPainter) -> None:
        """Draw the rest of the page."""

    def paintEvent(self, a0: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._ground)
            painter.setTransform(self.upright())
            for image, box in self.images:
                painter.drawImage(box.topLeft(), image)
            self.decorate(painter)

    def closeEvent(self, a0: QCloseEvent | None) -> None:
        if a0 and a0.spontaneous():  # Alt+F4 is not the technician's key.
            a0.ignore()
