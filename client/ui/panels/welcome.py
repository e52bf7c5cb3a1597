"""The opening choice, by picture."""

import io
from collections.abc import Callable, Iterator

import numpy as np
from PIL import Image, ImageSequence
from PyQt6.QtCore import QPointF, QRectF, QSize, Qt, QTimer
from PyQt6.QtGui import QColor, QHideEvent, QIcon, QPainter, QPen, QPixmap, QPolygonF, QShowEvent
from PyQt6.QtWidgets import QGridLayout, QSizePolicy, QToolButton, QWidget

from ...setups import SETUPS
from ..dialogs.manual import ROOT
from ..theme import ACCENT, PANEL, TEXT, WELL, label
from ..views import PictureView

SIZE = QSize(200, 150)
REEL = ROOT / "docs/pictures/sitting.webp"


def _sheet(painter: QPainter, box: QRectF) -> None:
    painter.fillRect(box, QColor(TEXT))
    painter.setPen(QPen(QColor(WELL), 3, Qt.PenStyle.DotLine, Qt.PenCapStyle.FlatCap))
    painter.drawRect(box.adjusted(4, 4, -4, -4))
    _sitter(painter, box.center(), box.height() / 60)


def _sitter(painter: QPainter, middle: QPointF, scale: float) -> None:
    painter.save()
    painter.translate(middle)
    painter.scale(scale, scale)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor("#4096d2"))
    painter.drawChord(QRectF(-20, 6, 40, 30), 0, 180 * 16)
    painter.setBrush(QColor(ACCENT))
    painter.drawEllipse(QPointF(0, -7), 10, 12)
    painter.restore()


def _laptop(painter: QPainter, left: float, camera: bool = True) -> None:
    painter.setPen(QPen(QColor(TEXT), 3, cap=Qt.PenCapStyle.RoundCap))
    painter.drawRoundedRect(screen := QRectF(left, 40, 104, 74), 5, 5)
    painter.drawLine(QPointF(left - 7, 122), QPointF(left + 111, 122))
    if camera:
        painter.drawEllipse(QPointF(left + 52, 46), 1.5, 1.5)
    _sitter(painter, screen.center() + QPointF(0, 7), 1.3)


def _picture(name: str) -> QIcon:
    pixmap = QPixmap(SIZE * 3)
    pixmap.setDevicePixelRatio(3)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _laptop(painter, 10 if name in ("one", "two") else 48, name != "video")
        if name == "one":
            painter.rotate(6)
            _sheet(painter, QRectF(138, 42, 66, 52))
        elif name == "two":
            painter.drawPolyline(QPolygonF([QPointF(195, 122), QPointF(195, 30), QPointF(170, 30)]))
            painter.fillRect(QRectF(146, 22, 26, 18), QColor(TEXT))
            painter.fillRect(QRectF(153, 40, 12, 7), QColor(TEXT))
            _sheet(painter, QRectF(130, 82, 58, 42))
        elif name == "video":
            painter.setBrush(QColor(TEXT))
            painter.drawPolygon(QPolygonF([QPointF(60, 52), QPointF(60, 70), QPointF(75, 61)]))
        elif name == "screen":
            for index, colour in enumerate(("#d02a26", "#fcde28", "#54a8da", "#208458")):
                painter.setPen(QPen(QColor(colour), 11, cap=Qt.PenCapStyle.RoundCap))
                painter.drawPoint(QPointF(61, 54 + 15 * index))
            painter.setPen(QPen(QColor("#e26c8c"), 7, cap=Qt.PenCapStyle.RoundCap))
            painter.drawArc(QRectF(78, 54, 44, 44), 0, 150 * 16)
        else:
            for colour, width, end in ((ACCENT, 4, (112, 76)), (TEXT, 8, (124, 66))):
                painter.setPen(QPen(QColor(colour), width, cap=Qt.PenCapStyle.RoundCap))
                painter.drawLine(QPointF(*end), QPointF(176, 22))
    return QIcon(pixmap)


class Showreel(PictureView):
    """A painting that comes alive as it is painted. It plays only while it is seen."""

    def __init__(self) -> None:
        super().__init__()
        self._frames: Iterator[Image.Image] = iter(())
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._turn)
        self.ground = PANEL

    def _turn(self) -> None:
        if (frame := next(self._frames, None)) is None:
            self._frames = ImageSequence.Iterator(Image.open(io.BytesIO(REEL.read_bytes())))
            frame = next(self._frames)
        self.show_image(np.asarray(frame.convert("RGB")))
        self._timer.start(frame.info.get("duration") or 100)

    def showEvent(self, a0: QShowEvent | None) -> None:
        self._turn()

    def hideEvent(self, a0: QHideEvent | None) -> None:
        self._timer.stop()
        self._frames = iter(())


class Welcome(QWidget):
    def __init__(self, choose: Callable[[str], None]) -> None:
        super().__init__()
        grid, self.choices = QGridLayout(self), dict[str, QToolButton]()
        grid.setHorizontalSpacing(14)
        self.reel = Showreel()
        grid.addWidget(self.reel, 0, 1, 1, len(SETUPS))
        grid.addWidget(
            label("What do you have?", "title"), 1, 1, 1, len(SETUPS), Qt.AlignmentFlag.AlignCenter
        )
        for column, (name, (title, sentence)) in enumerate(SETUPS.items(), 1):
            self.choices[name] = choice = QToolButton()
            choice.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            choice.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            choice.setMinimumWidth(110)
            choice.setIcon(_picture(name))
            choice.setIconSize(SIZE * 0.6)
            choice.setText(title)
            choice.clicked.connect(lambda _, name=name: choose(name))
            note = label(sentence, "quiet", wrap=True)
            note.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
            grid.addWidget(choice, 2, column)
            grid.addWidget(note, 3, column)
            grid.setColumnStretch(column, 20)
            choice.setMaximumWidth(260)
        for row, column in ((0, 0), (4, len(SETUPS) + 1)):
            grid.setRowStretch(row, 1 if row else 20)
            grid.setColumnStretch(column, 1)
