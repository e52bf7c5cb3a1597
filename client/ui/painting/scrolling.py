"""Telling two fingers on a touchpad from a mouse's wheel."""

import math
import time

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QInputDevice, QWheelEvent

NOTCH = 120
FINEST_WHEEL = 15
"""Qt's eighths of a degree. Even a wheel with high resolution turns by whole eighths of a notch."""
SWIPE_S = 0.5
"""An event this soon after a touchpad's is one too, though it may look like a wheel's."""
PIXELS_A_NOTCH = 60


class Scrolling:
    """Windows reports a touchpad as a mouse's wheel, with no phase, and a pinch with Ctrl."""

    def __init__(self) -> None:
        self._swiped_at = -math.inf

    def pan_of(self, event: QWheelEvent) -> QPointF | None:
        """None if it asks for a zoom."""
        angle, now = event.angleDelta(), time.perf_counter()
        swiped = (
            event.phase() != Qt.ScrollPhase.NoScrollPhase
            or event.deviceType() == QInputDevice.DeviceType.TouchPad
            or angle.x()
            or angle.y() % FINEST_WHEEL
            or now - self._swiped_at < SWIPE_S
        )
        if event.modifiers() or not swiped:
            return None
        self._swiped_at = now
        if event.pixelDelta().isNull():
            return QPointF(angle) * (PIXELS_A_NOTCH / NOTCH)
        return QPointF(event.pixelDelta())
