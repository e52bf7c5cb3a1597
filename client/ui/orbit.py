"""Turning a model by dragging on a widget, and zooming with the wheel."""

from collections.abc import Callable

from PyQt6.QtCore import QEvent, QObject, QPointF
from PyQt6.QtGui import QMouseEvent, QWheelEvent

DEGREES_A_PIXEL = 0.25


class Orbit(QObject):
    def __init__(self, widget: QObject, turn: Callable[[float, float, float], None]) -> None:
        """`turn` is given degrees of yaw and pitch, and a factor for the zoom."""
        QObject.__init__(self, widget)
        self._turn, self._last = turn, QPointF()
        widget.installEventFilter(self)

    def eventFilter(self, a0: QObject | None, a1: QEvent | None) -> bool:
        if isinstance(a1, QWheelEvent):
            self._turn(0, 0, 1.05 ** (a1.angleDelta().y() / 120))
        elif isinstance(a1, QMouseEvent):
            moved, self._last = (a1.position() - self._last) * DEGREES_A_PIXEL, a1.position()
            if a1.type() == QEvent.Type.MouseMove and a1.buttons():
                self._turn(-moved.x(), moved.y(), 1)
        return False
