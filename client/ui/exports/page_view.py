"""A print on its paper, or a part of it dot for dot."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QSizeF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QSizePolicy, QWidget

from ....media.pictures.images import resize, size_of, within
from ...exports.pages import PageLayout
from ..theme import WELL
from ..views import draw_caption, to_qimage

RIM = 16
"""Pixels around the paper."""
SHOWN_PIXELS = 2560 * 1440


class PageView(QWidget):
    dragged = pyqtSignal(QPointF, arguments=["step"])
    pointed = pyqtSignal(QPointF, arguments=["place"])
    """Both are in shares of the printed picture."""

    def __init__(self) -> None:
        super().__init__()
        self._picture: tuple[np.ndarray, QImage] | None = None
        self._layout = PageLayout((210, 297))
        self._spot: tuple[float, float] | None = None
        self.close_up: QImage | None = None
        self._held = QPointF()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def pixels(self) -> tuple[int, int]:
        size = self.size() * self.devicePixelRatioF()
        return size.width(), size.height()

    def show_page(
        self, picture: np.ndarray, layout: PageLayout, spot: tuple[float, float] | None
    ) -> None:
        """With a `spot`, that place is shown at the print's own size."""
        if not (self._picture and self._picture[0] is picture):
            small = resize(picture, within(size_of(picture), SHOWN_PIXELS))
            self._picture = picture, to_qimage(small)
        self._layout = layout
        self._spot = spot
        self.close_up = None
        self.update()

    def show_close_up(self, dots: np.ndarray) -> None:
        self.close_up = to_qimage(dots)
        self.close_up.setDevicePixelRatio(self.devicePixelRatioF())
        self.update()

    def _boxes(self) -> tuple[QRectF, QRectF]:
        """The paper's, and the picture's."""
        layout, room = self._layout, QRectF(self.rect())
        if self._spot:
            inside = np.divide(layout.inside, self.devicePixelRatioF())
            view = np.array([room.width(), room.height()])
            extent = np.minimum(view, inside)
            corner = np.clip(self._spot * inside - extent / 2, 0, inside - extent)
            return (box := QRectF(*((view - extent) / 2 - corner), *inside)), box
        fitting = room.adjusted(RIM, RIM, -RIM, -RIM).size()
        size = QSizeF(*layout.size).scaled(fitting, Qt.AspectRatioMode.KeepAspectRatio)
        (paper := QRectF(QPointF(), size)).moveCenter(room.center())
        margin = layout.margin * size.width() / layout.size[0]
        return paper, paper.adjusted(margin, margin, -margin, -margin)

    def paintEvent(self, a0: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(WELL))
            if self.close_up:
                box = QRectF(QPointF(), self.close_up.deviceIndependentSize())
                box.moveCenter(QRectF(self.rect()).center())
                painter.drawImage(box.topLeft().toPoint(), self.close_up)
            elif self._picture:
                paper, box = self._boxes()
                picture, image = self._picture
                part = np.multiply(
                    self._layout.crop(size_of(picture)), 2 * [image.width(), image.height()]
                )
                painter.fillRect(paper, QColor("white"))
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(box, image, QRectF(*part))
                place = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
                page = QRectF(self.rect()).adjusted(RIM, RIM, -RIM, -RIM)
                draw_caption(painter, page, place, "Sharpening…" * bool(self._spot), 15)

    def _shares(self, step: QPointF) -> QPointF:
        box = self._boxes()[1]
        return QPointF(step.x() / box.width(), step.y() / box.height())

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        assert a0
        self._held = a0.position()

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        assert a0
        step, self._held = a0.position() - self._held, a0.position()
        self.dragged.emit(self._shares(step))

    def mouseDoubleClickEvent(self, a0: QMouseEvent | None) -> None:
        assert a0
        self.pointed.emit(self._shares(a0.position() - self._boxes()[1].topLeft()))
