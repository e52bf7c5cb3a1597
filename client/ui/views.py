"""Widgets that show pictures."""

import functools
from typing import Any, cast

import cv2
import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import (
    QColor,
    QIcon,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QPolygonF,
    QRegion,
)
from PyQt6.QtWidgets import QSizePolicy, QWidget

from ...media.paintings.alpha import laid_over
from ...media.pictures.images import Size, size_of
from ...media.pictures.pixels import Pixels
from ...media.pictures.shapes import Crop
from .theme import ACCENT, DIM, GOOD, RECORDING, WELL

CHEQUERS = 48
"""Along the longer side."""
CHEQUER_TONES = 150, 190


def to_qimage(image: np.ndarray) -> QImage:
    """A copy in the format that Qt draws fastest. A fourth channel means nothing."""
    height, width = image.shape[:2]
    copy = QImage(width, height, QImage.Format.Format_RGB32)
    memory = cast(Any, copy.bits())
    memory.setsize(copy.sizeInBytes())
    pixels = np.ndarray((height, width, 4), np.uint8, memory)
    cv2.cvtColor(image, cv2.COLOR_RGB2BGRA, pixels)
    if image.shape[2] == 4:
        pixels.view(np.uint32)[:] |= np.uint32(0xFF000000)
    return copy


@functools.lru_cache(1)
def _chequers(size: Size) -> np.ndarray:
    rows, columns = (np.arange(side) // max(1, max(size) // CHEQUERS) for side in size[::-1])
    tones = np.array(CHEQUER_TONES, np.uint8)[np.add.outer(rows, columns) % 2]
    return cv2.cvtColor(tones, cv2.COLOR_GRAY2RGBA)


def on_chequers(picture: Pixels) -> np.ndarray:
    """They show where it is clear."""
    pixels = picture.pixels
    return laid_over(pixels, _chequers(size_of(pixels))) if picture.clear else pixels


def to_array(image: QImage) -> np.ndarray:
    """An RGBA copy."""
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    data = cast(Any, image.constBits()).asstring(image.sizeInBytes())
    return np.frombuffer(data, np.uint8).reshape(image.height(), image.width(), 4)


def plain_icon(image: np.ndarray) -> QIcon:
    """An icon that keeps its colours when it is selected."""
    pixmap, icon = QPixmap.fromImage(to_qimage(image)), QIcon()
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
        icon.addPixmap(pixmap, mode)
    return icon


def polygon(shares: np.ndarray, box: QRectF) -> QPolygonF:
    points = shares * (box.width(), box.height()) + (box.x(), box.y())
    return QPolygonF([QPointF(x, y) for x, y in points])


def draw_caption(
    painter: QPainter, page: QRectF, place: Qt.AlignmentFlag, text: str, size: float,
    ground: QColor | None = None, ink: QColor | None = None,
) -> QRectF:  # fmt: skip
    """Plain text on a plate, so that it can be read over any picture. Returns where it lies."""
    if not text:
        return QRectF()
    font, flags = painter.font(), place | Qt.TextFlag.TextWordWrap
    font.setPixelSize(max(1, round(size)))
    painter.setFont(font)
    plate = painter.boundingRect(page, flags, text).adjusted(
        -size / 2, -size / 3, size / 2, size / 3
    )
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ground or QColor(0, 0, 0, 170))
    painter.drawRoundedRect(plate, size / 3, size / 3)
    painter.setPen(ink or QColor("white"))
    painter.drawText(page, flags, text)
    return plate


class PictureView(QWidget):
    """A picture fitted into the widget, or a hint while there is none."""

    def __init__(self, hint: str = "") -> None:
        super().__init__()
        self.hint, self.ground = hint, WELL
        self.image: QImage | None = None
        self.outlines: list[np.ndarray] = []
        """Polygons in shares of the picture's width and height."""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(120, 70)

    def show_image(self, image: np.ndarray | None) -> None:
        self.image = None if image is None else to_qimage(image)
        self.update()

    def pixels(self) -> tuple[int, int]:
        size = self.size() * self.devicePixelRatioF()
        return size.width(), size.height()

    def picture_rect(self) -> QRectF:
        size = self.image.size() if self.image else self.size()
        fitted = size.scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio)
        left, top = (self.width() - fitted.width()) // 2, (self.height() - fitted.height()) // 2
        return QRectF(left, top, max(1, fitted.width()), max(1, fitted.height()))

    def paintEvent(self, a0: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            if self.image:  # Filling under the picture too would take as long as drawing it.
                painter.setClipRegion(QRegion(self.rect()) - QRegion(self.picture_rect().toRect()))
            painter.fillRect(self.rect(), QColor(self.ground))
            painter.setClipping(False)
            if self.image is None:
                painter.setPen(QColor(DIM))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.hint)
                return
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(self.picture_rect(), self.image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.decorate(painter, self.picture_rect())

    def decorate(self, painter: QPainter, box: QRectF) -> None:
        painter.setPen(QPen(QColor(GOOD), 1.3))
        for outline in self.outlines:
            painter.drawPolygon(polygon(outline, box))


class GuidedView(PictureView):
    """A moving picture, dimmed outside a guide that can be dragged."""

    placed = pyqtSignal(float, arguments=["place"])
    """From 0 at the left or the top to 1."""

    def __init__(self, hint: str = "") -> None:
        super().__init__(hint)
        self.before: QImage | None = None
        self.mirror = False
        self._guide = Crop()
        self._held: tuple[QPointF, Crop] | None = None

    @property
    def guide(self) -> Crop:
        return self._guide

    @guide.setter
    def guide(self, crop: Crop) -> None:
        if crop != self._guide:
            self._guide = crop
            self.setCursor(Qt.CursorShape.OpenHandCursor) if crop.slides else self.unsetCursor()
            self.update()

    def picture_rect(self) -> QRectF:
        """It makes room for a guide that is larger than the picture."""
        box = super().picture_rect()
        if (reach := max(self._guide[2:])) > 1:
            foot = QPointF(box.center().x(), box.bottom())
            box = QRectF(foot - (foot - box.topLeft()) / reach, box.size() / reach)
        return box

    def guide_rect(self) -> QRectF:
        box, guide = self.picture_rect(), self._guide
        left = 1 - guide.left - guide.width if self.mirror else guide.left
        shares = np.multiply((left, *guide[1:]), 2 * [box.width(), box.height()])
        return QRectF(*shares).translated(box.topLeft())

    def show_live(self, after: np.ndarray, before: np.ndarray | None) -> None:
        """Scaling here is several times faster than Qt's, and lets the other threads run."""
        zoom = min(self.width() / after.shape[1], self.height() / after.shape[0])
        size = [
            max(1, round(side * zoom * self.devicePixelRatioF())) for side in after.shape[1::-1]
        ]

        def shown(image: np.ndarray) -> QImage:
            image = image if list(image.shape[1::-1]) == size else cv2.resize(image, size)
            return to_qimage(cv2.flip(image, 1) if self.mirror else image)

        self.before, self.image = None if before is None else shown(before), shown(after)
        self.repaint()

    def decorate(self, painter: QPainter, box: QRectF) -> None:
        if self._guide.slides:
            inside = self.guide_rect()
            for before, after in (
                (box.topLeft(), QPointF(inside.left(), box.bottom())),
                (QPointF(inside.right(), box.top()), box.bottomRight()),
                (QPointF(inside.left(), box.top()), inside.topRight()),
                (inside.bottomLeft(), QPointF(inside.right(), box.bottom())),
            ):
                painter.fillRect(QRectF(before, after) & box, QColor(0, 0, 0, 150))
            painter.setPen(QPen(QColor("white"), 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(inside.adjusted(1, 1, -1, -1))

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        self._held = (a0.position(), self._guide) if a0 and self._guide.slides else None

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        if a0 and self._held:
            step, guide, box = a0.position() - self._held[0], self._held[1], self.picture_rect()
            across = (-step.x() if self.mirror else step.x()) / box.width()
            if guide.width < guide.height:
                place = (guide.left + across) / (1 - guide.width)
            else:
                place = (guide.top + step.y() / box.height()) / (1 - guide.height)
            self.placed.emit(min(max(place, 0.0), 1.0))


class SplitView(GuidedView):
    """The live picture. Left of a line that can be dragged, it shows the plain video."""

    def __init__(self, hint: str) -> None:
        super().__init__(hint)
        self.split = 0.5
        self.caption = self.numeral = ""
        """A sentence along the bottom, and a large number beside the sitter."""
        self.timer = ""

    def decorate(self, painter: QPainter, box: QRectF) -> None:
        self._draw_split(painter, box)
        super().decorate(painter, box)
        top = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop
        draw_caption(painter, box.adjusted(20, 16, 0, 0), top, self.timer, 18, QColor(RECORDING))
        painter.setPen(QPen(QColor(GOOD), 4))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for outline in self.outlines:
            painter.drawPolygon(polygon(np.abs(outline - (self.mirror, 0)), box))
        bottom = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
        draw_caption(painter, box.adjusted(20, 20, -20, -20), bottom, self.caption, 22)
        corner, size = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop, box.height() / 6
        draw_caption(painter, box.adjusted(0, size / 2, -size, 0), corner, self.numeral, size)

    def _draw_split(self, painter: QPainter, box: QRectF) -> None:
        if self.before is None:
            return
        x = box.x() + self.split * box.width()
        painter.setClipRect(QRectF(box.topLeft(), QPointF(x, box.bottom())))
        painter.drawImage(box, self.before)
        painter.setClipping(False)
        painter.setPen(QPen(QColor("white"), 2))
        painter.drawLine(QPointF(x, box.top()), QPointF(x, box.bottom()))
        painter.setBrush(QColor(ACCENT))
        painter.drawEllipse(QPointF(x, box.center().y()), 9, 9)

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        if a0 and self.before:
            box = self.picture_rect()
            self.split = min(max((a0.position().x() - box.x()) / box.width(), 0.0), 1.0)
            self.update()
        else:
            super().mouseMoveEvent(a0)

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        super().mousePressEvent(a0)
        if self.before:
            self.mouseMoveEvent(a0)
