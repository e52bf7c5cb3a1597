"""The colour wheel, with the usual paints and the colours that were used last."""

import colorsys
import math
from collections.abc import Callable

from PyQt6.QtCore import QPointF, QRectF, QSize, pyqtSignal
from PyQt6.QtGui import (
    QColor,
    QConicalGradient,
    QLinearGradient,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QSizePolicy, QWidget

from ....brushes.tools import PALETTE
from ..theme import TEXT, label, tool

Colour = tuple[int, int, int]
RING, SQUARE = 0.2, 0.53
"""In the wheel's radius: its ring's width, and half the side of the square within."""
ACROSS = 7


class Wheel(QWidget):
    """Hue goes round it. In its square, saturation goes across and brightness upwards."""

    chosen = pyqtSignal(tuple, arguments=["colour"])

    def __init__(self) -> None:
        super().__init__()
        self._hsv, self._on_ring = (0.0, 0.0, 0.0), False
        self.setMinimumSize(100, 100)
        self.setMaximumSize(240, 240)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Colour wheel")

    def sizeHint(self) -> QSize:
        return QSize(170, 170)

    @property
    def colour(self) -> Colour:
        red, green, blue = (round(255 * level) for level in colorsys.hsv_to_rgb(*self._hsv))
        return red, green, blue

    def show_colour(self, colour: Colour) -> None:
        """A grey keeps the hue that there was."""
        if colour != self.colour:
            hue, saturation, value = colorsys.rgb_to_hsv(*(level / 255 for level in colour))
            self._hsv = hue if saturation else self._hsv[0], saturation, value
            self.update()

    @property
    def radius(self) -> float:
        return min(self.width(), self.height()) / 2 - 2

    def _from_middle(self, event: QMouseEvent) -> complex:
        place = event.position() - QRectF(self.rect()).center()
        return complex(place.x(), -place.y()) / self.radius

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        self._on_ring = bool(a0) and abs(self._from_middle(a0)) > 1 - RING
        self.mouseMoveEvent(a0)

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        assert a0
        at, (hue, saturation, value) = self._from_middle(a0), self._hsv
        if self._on_ring:
            hue = math.atan2(at.imag, at.real) / math.tau % 1
        else:
            saturation, value = (min(max(0.5 + n / SQUARE / 2, 0), 1) for n in (at.real, at.imag))
        self._hsv = hue, saturation, value
        self.update()
        self.chosen.emit(self.colour)

    def paintEvent(self, a0: QPaintEvent | None) -> None:
        (hue, saturation, value), radius = self._hsv, self.radius
        half, middle = SQUARE * radius, (1 - RING / 2) * radius
        hues, square = QConicalGradient(0, 0, 0), QRectF(-half, -half, 2 * half, 2 * half)
        hues.setStops([(n / 6, QColor.fromHsvF(n / 6 % 1, 1, 1)) for n in range(7)])
        across, down = QLinearGradient(-half, 0, half, 0), QLinearGradient(0, -half, 0, half)
        across.setStops([(0, QColor("white")), (1, QColor.fromHsvF(hue, 1, 1))])
        down.setStops([(0, QColor(0, 0, 0, 0)), (1, QColor("black"))])
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(QRectF(self.rect()).center())
            painter.setPen(QPen(hues, RING * radius))
            painter.drawEllipse(QPointF(), middle, middle)
            for shades in across, down:
                painter.fillRect(square, shades)
            on_ring = middle * QPointF(math.cos(math.tau * hue), -math.sin(math.tau * hue))
            for place in on_ring, half * QPointF(2 * saturation - 1, 1 - 2 * value):
                for ink, width in ("black", 3.5), ("white", 2):
                    painter.setPen(QPen(QColor(ink), width))
                    painter.drawEllipse(place, RING * radius / 2.6, RING * radius / 2.6)


def _tint(widget: QPushButton, colour: Colour, chosen: bool) -> None:
    rim = f"2px solid {TEXT}" if chosen else "1px solid #55575d"
    style = f"QPushButton {{ background: {QColor(*colour).name()}; border: {rim}; padding: 0 }}"
    if style != widget.styleSheet():
        widget.setStyleSheet(style)


class Colours(QWidget):
    def __init__(self, dip: Callable[[Colour], None], pick: Callable[[], None]) -> None:
        super().__init__()
        self.recent: list[Colour] = []
        self.wheel, self._heading = Wheel(), label("Recent", "quiet")
        self.wheel.chosen.connect(dip)
        self.swatches = {name: tool("", name, lambda c=c: dip(c)) for name, c in PALETTE.items()}
        self.recents = [
            tool("", "A recent colour", lambda n=n: dip(self.recent[n])) for n in range(ACROSS)
        ]
        self._present = tool("", "The colour on the brush", lambda: None)
        self.picker = tool("pick", "Take a colour from the picture (P, or Alt and click)", pick)
        self.picker.setCheckable(True)
        row, grid = QHBoxLayout(self), QGridLayout()
        grid.addWidget(self._present, 1, 0, 1, ACROSS - 2)
        grid.addWidget(self.picker, 1, ACROSS - 2, 1, 2)
        for index, widget in enumerate(self.swatches.values()):
            grid.addWidget(widget, 2 + index // ACROSS, index % ACROSS)
        grid.addWidget(self._heading, 4, 0, 1, ACROSS)
        for index, widget in enumerate(self.recents):
            grid.addWidget(widget, 5, index)
        for widget in (self._present, *self.swatches.values(), *self.recents):
            widget.setMinimumSize(16, 22)
            widget.setMaximumHeight(32)
            widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._heading.setFixedHeight(18)
        grid.setSpacing(3)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.wheel, 2)
        row.addLayout(grid, 3)
        self.setMaximumHeight(190)

    def note(self, colour: Colour) -> None:
        """It has been painted with."""
        self.recent = [colour, *(each for each in self.recent if each != colour)][:ACROSS]
        self.show_colour(colour)

    def show_colour(self, colour: Colour) -> None:
        self.wheel.show_colour(colour)
        _tint(self._present, colour, False)
        for name, widget in self.swatches.items():
            _tint(widget, PALETTE[name], PALETTE[name] == colour)
        for index, widget in enumerate(self.recents):
            widget.setEnabled(used := index < len(self.recent))
            _tint(widget, self.recent[index] if used else (31, 32, 35), False)
