"""The frozen frame under a mouse, a pen or a finger."""

import math
from collections import deque
from concurrent.futures import Future
from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import (
    QColor,
    QEnterEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPointingDevice,
    QPolygonF,
    QTabletEvent,
    QTouchEvent,
    QTransform,
    QWheelEvent,
)  # fmt: skip
from PyQt6.QtWidgets import QSizePolicy, QWidget

from ....brushes.tools import FARTHEST, SIZES, Tool
from ....media.errors import WetpaintError
from ....media.paintings.keyframes import Keyframe
from ....media.pictures.images import size_of
from ....synthesis.motion.parts import with_rim
from ...painting.canvas_view import on_faded_photo
from ...painting.easel import Touch
from ...studio import Studio
from ..theme import DIM, WELL
from ..views import to_qimage
from .fingers import Fingers

ZOOMS = 0.5, 16.0
"""Times the size at which the frame fits."""
MOUSE_PRESSURE, FLATTEST = 0.85, 60.0
"""A mouse has no pressure, and a pen reports no more tilt than so many degrees."""
Keys = Qt.KeyboardModifier


class Canvas(QWidget):
    painted = pyqtSignal(arguments=[])
    tool_changed = pyqtSignal(arguments=[])
    stepped = pyqtSignal(int, arguments=["way"])
    """-1 asks for an undo, and 1 for a redo."""

    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self._studio, self.tool, self.hint = studio, Tool(), ""
        self.number: int | None = None
        self.mirror = self.picking = self.panning = False
        self._shown: tuple[Keyframe, QImage] | None = None
        self._zoom, self._pan = 1.0, QPointF()
        self._touch: Touch | None = None
        self._ahead: deque[tuple[QPointF, Future[None]]] = deque()
        """The points of the stroke that the painting does not have yet, and the one before them."""
        self._pointer: QPointF | None = None
        self._dragged_from: QPointF | None = None
        self._fingers, self._pen_down = Fingers(), False
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(160, 90)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMouseTracking(True)
        self.setTabletTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_AcceptTouchEvents)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.painted.connect(self.refresh)

    def refresh(self) -> None:
        while len(self._ahead) > 1 and self._ahead[1][1].done():
            self._ahead.popleft()
        key, last = (
            self._studio.project.keyframes.get(self.number or 0),
            self._shown and self._shown[0],
        )
        if key is not last:
            if not (key and last and key.frame is last.frame):
                self._touch = None
                self.fit()
            part = key and last and key.frame is last.frame and key.changed_since(last.revision)
            if key and part and self._shown:
                outer, inner = with_rim(part, size_of(key.frame), 1)
                patch = to_qimage(on_faded_photo(key, outer)[inner])
                with QPainter(image := self._shown[1]) as painter:
                    painter.drawImage(part[1].start, part[0].start, patch)
                self._shown = key, image
            else:
                self._shown = key and (key, to_qimage(on_faded_photo(key)))
        self.update()

    def to_widget(self) -> QTransform:
        """From the frame's pixels."""
        size = self._shown[1].size() if self._shown else self.size()
        scale = self._zoom * min(self.width() / size.width(), self.height() / size.height())
        middle = QRectF(self.rect()).center() + self._pan
        view = QTransform.fromTranslate(middle.x(), middle.y())
        view.scale(-scale if self.mirror else scale, scale)
        return view.translate(-size.width() / 2, -size.height() / 2)

    def fit(self) -> None:
        self._zoom, self._pan = 1.0, QPointF()
        self.update()

    def zoom(self, factor: float, around: QPointF | None = None) -> None:
        middle, zoom = (
            QRectF(self.rect()).center(),
            min(max(self._zoom * factor, ZOOMS[0]), ZOOMS[1]),
        )
        lever = (middle if around is None else around) - middle
        self._pan, self._zoom = lever + (self._pan - lever) * (zoom / self._zoom), zoom
        self.update()

    def zoom_to_pixels(self) -> None:
        self.zoom(1 / self.to_widget().m22() / self.devicePixelRatioF())

    def take(self, **changes: object) -> None:
        self.tool = replace(self.tool, **changes)
        self.tool_changed.emit()
        self.update()

    def resize_brush(self, size: float) -> None:
        self.take(size=min(max(size, SIZES[0]), SIZES[1]))

    def _in_frame(self, place: QPointF) -> QPointF:
        return self.to_widget().inverted()[0].map(place)

    def _pick(self, place: QPointF) -> None:
        """From the paint, or where there is none from the photo."""
        point = self._in_frame(place).toPoint()
        if self._shown and self._shown[1].rect().contains(point):
            key, at = self._shown[0], (point.y(), point.x())
            self.take(colour=tuple((key.painting if key.mask[at] else key.frame)[at].tolist()))

    def _press(
        self, place: QPointF, keys: Keys, pressure: float, tilt: float = 0, erasing: bool = False
    ) -> None:
        self._ahead.clear()
        if self.panning or keys & Keys.ShiftModifier:
            self._dragged_from = place
        elif self.picking or keys & (Keys.ControlModifier | Keys.AltModifier):
            self.picking = False
            self._pick(place)
        elif self._shown:
            tool = replace(self.tool, brush="eraser") if erasing else self.tool
            try:
                self._touch = self._studio.easel.touch(self._shown[0].number, tool)
            except WetpaintError:
                return self.refresh()  # Its keyframe has just gone.
            self._move(place, keys, pressure, tilt)

    def _move(self, place: QPointF, keys: Keys, pressure: float, tilt: float = 0) -> None:
        self._pointer = place
        if self._dragged_from is not None:
            step, self._dragged_from = place - self._dragged_from, place
            if keys & Keys.ShiftModifier:
                self.resize_brush(self.tool.size + 2 * step.x() / self.to_widget().m22())
            else:
                self._pan += step
        elif self._touch:
            point = self._in_frame(place)
            x, y = np.clip([point.x() - 0.5, point.y() - 0.5], 1 - FARTHEST, FARTHEST - 1)
            self._ahead.append(
                (point, self._studio.easel.draw(self._touch, [(x, y, pressure, tilt)]))
            )
        self.update()

    def _release(self) -> None:
        self._touch = self._dragged_from = None

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        if a0 and a0.button() == Qt.MouseButton.LeftButton:
            self._press(a0.position(), a0.modifiers(), MOUSE_PRESSURE)
        elif a0:
            self._dragged_from = a0.position()

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        if a0:
            self._move(a0.position(), a0.modifiers(), MOUSE_PRESSURE)

    def mouseReleaseEvent(self, a0: QMouseEvent | None) -> None:
        self._release()

    def enterEvent(self, event: QEnterEvent | None) -> None:
        self.setFocus()  # For the space bar.

    def _hold_space(self, event: QKeyEvent | None, held: bool) -> None:
        if event and event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self.panning = held
            self.setCursor(Qt.CursorShape.OpenHandCursor if held else Qt.CursorShape.CrossCursor)

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        self._hold_space(a0, True)

    def keyReleaseEvent(self, a0: QKeyEvent | None) -> None:
        self._hold_space(a0, False)

    def leaveEvent(self, a0: QEvent | None) -> None:
        self._pointer = None
        self.update()

    def wheelEvent(self, a0: QWheelEvent | None) -> None:
        """A wheel zooms, and two fingers on a touchpad pan."""
        if a0 and a0.phase() != Qt.ScrollPhase.NoScrollPhase and not a0.modifiers():
            self._pan += QPointF(a0.pixelDelta())
            self.update()
        elif a0:
            self.zoom(1.25 ** (a0.angleDelta().y() / 120), a0.position())

    def tabletEvent(self, a0: QTabletEvent | None) -> None:
        assert a0
        a0.accept()  # Or Qt would send it again as a mouse's.
        lean = min(math.hypot(a0.xTilt(), a0.yTilt()) / FLATTEST, 1.0)
        how = a0.position(), a0.modifiers(), min(max(a0.pressure(), 0.0), 1.0), lean
        self._pen_down = a0.buttons() != Qt.MouseButton.NoButton
        if a0.type() == QEvent.Type.TabletPress and a0.button() != Qt.MouseButton.LeftButton:
            self._dragged_from = a0.position()
        elif a0.type() == QEvent.Type.TabletPress:
            self._press(*how, erasing=a0.pointerType() == QPointingDevice.PointerType.Eraser)
        elif a0.type() == QEvent.Type.TabletMove:
            self._move(*how)
        else:
            self._release()

    def _feel(self, event: QTouchEvent) -> None:
        """One finger paints. Two move the picture, and a tap of two or three undoes or redoes."""
        ended = event.type() in (QEvent.Type.TouchEnd, QEvent.Type.TouchCancel)
        felt = self._fingers.feel([point.position() for point in event.points()], ended)
        for place in felt.painted:
            (self._move if self._touch else self._press)(place, Keys.NoModifier, MOUSE_PRESSURE)
        if felt.pinch:
            self._pan += felt.pinch.shift
            self.zoom(felt.pinch.zoom, felt.pinch.middle)
        if felt.tapped > 1:
            self.stepped.emit(-1 if felt.tapped == 2 else 1)
        if ended:
            self._pointer = None
            self._release()

    def event(self, a0: QEvent | None) -> bool:
        if isinstance(a0, QTouchEvent):
            device = a0.pointingDevice()
            if device and device.type() == device.DeviceType.TouchPad:
                return False
            if not self._pen_down:  # The palm rests on the glass.
                self._feel(a0)
            return True
        if (
            isinstance(a0, QNativeGestureEvent)
            and a0.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.zoom(1 + a0.value(), a0.position())
            return True
        return super().event(a0)

    def paintEvent(self, a0: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(WELL))
            if not self._shown:
                painter.setPen(QColor(DIM))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.hint)
                return
            painter.setRenderHints(
                QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing
            )
            painter.setTransform(view := self.to_widget())
            painter.drawImage(0, 0, self._shown[1])
            if len(self._ahead) > 1 and self._touch and self._touch.tool.brush != "eraser":
                tool = self._touch.tool
                painter.setPen(
                    QPen(
                        QColor(*tool.colour, 150),
                        0.6 * tool.size,
                        cap=Qt.PenCapStyle.RoundCap,
                        join=Qt.PenJoinStyle.RoundJoin,
                    )
                )
                painter.drawPolyline(QPolygonF([point for point, _ in self._ahead]))
            painter.resetTransform()
            for colour, more in ((Qt.GlobalColor.black, 1), (Qt.GlobalColor.white, 0)):
                if self._pointer is not None and not (self.picking or self.panning):
                    painter.setPen(colour)
                    painter.drawEllipse(
                        self._pointer, radius := self.tool.size * view.m22() / 2 + more, radius
                    )
