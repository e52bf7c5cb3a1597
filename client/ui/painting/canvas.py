"""The frozen frame under a mouse, a pen or a finger."""

import math
from collections import deque
from concurrent.futures import Future
from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import (
    QColor,
    QEnterEvent,
    QFocusEvent,
    QImage,
    QInputDevice,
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

from ....brushes.catalogue import MEDIA, USUAL_SIZES
from ....brushes.tools import FARTHEST, SIZES, Tool
from ....media.errors import WetpaintError
from ....media.paintings.document import canvas_scale
from ....media.pictures.images import Size, size_of
from ...painting.easel import Touch
from ...store.canvas_view import canvas_picture
from ...store.snapshots import Snapshot
from ...studio import Studio
from ..theme import DIM, WELL
from ..views import to_qimage
from .fingers import Fingers
from .scrolling import NOTCH, Scrolling

ZOOMS = 0.5, 16.0
"""Times the size at which the frame fits."""
MOUSE_PRESSURE, FLATTEST = 0.85, 60.0
"""A mouse has no pressure, and a pen reports no more tilt than so many degrees."""
PHOTO_KEY = Qt.Key.Key_V
Keys = Qt.KeyboardModifier
SCREEN = QInputDevice.DeviceType.TouchScreen


class Canvas(QWidget):
    painted = pyqtSignal(arguments=[])
    tool_changed = pyqtSignal(arguments=[])
    dipped = pyqtSignal(arguments=[])
    """A stroke has begun that lays the tool's colour."""
    stepped = pyqtSignal(int, arguments=["way"])
    """-1 asks for an undo, and 1 for a redo."""

    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self._studio, self.tool, self.hint = studio, Tool(), ""
        self.number: int | None = None
        self.mirror = self.picking = self.panning = self._peeking = False
        self.pin: str | None = None
        self.only_person = False
        self.photo = 0.0
        """How far the photo is faded in over the paint."""
        self._tools = {brush: Tool(brush, size=size) for brush, size in USUAL_SIZES.items()}
        """Each brush keeps its own size and opacity."""
        self._look: tuple[int, bool, float] | None = None
        self._framing = self.hint, self.mirror
        self._pen_presses = False
        """Whether a pen has ever told of any pressure."""
        self._landing: QPointF | None = None
        """Where one that has not came down. Only its next event can say how hard."""
        self._shown: tuple[Snapshot, QImage] | None = None
        self._zoom, self._pan = 1.0, QPointF()
        self._touch: Touch | None = None
        self._ahead: deque[tuple[QPointF, Future[None]]] = deque()
        """The points of the stroke that the painting does not have yet, and the one before them."""
        self._pointer: QPointF | None = None
        self._dragged_from: QPointF | None = None
        self._fingers = Fingers()
        self._scrolling = Scrolling()
        self._pen_down = False
        self._pressed = False
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(160, 90)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMouseTracking(True)
        self.setTabletTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_AcceptTouchEvents)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.painted.connect(self.refresh)

    def _near_the_pen(self) -> QRect:
        """All that its ring and the line ahead of the paint may cover."""
        view = self.to_widget()
        points = [view.map(point) for point, _ in self._ahead]
        points += [] if self._pointer is None else [self._pointer]
        reach = self.tool.size * view.m22() / 2 + 3
        box = QPolygonF(points).boundingRect().adjusted(-reach, -reach, reach, reach)
        return box.toAlignedRect()

    def refresh(self) -> None:
        """Qt holds Python's lock while it draws, so only what has changed is drawn again."""
        if len(self._ahead) > 1:
            self.update(self._near_the_pen())
        while len(self._ahead) > 1 and self._ahead[1][1].done():
            self._ahead.popleft()
        project = self._studio.project
        key, last = project.snapshots.get(self.number or 0), self._shown and self._shown[0]
        same = key and last and key.frame is last.frame
        if key is not last and not same:
            self._touch, self._zoom, self._pan = None, 1.0, QPointF()
        photo = 1.0 if self._peeking else self.photo
        look = key and (self._scale_for(key), project.settings.bare == "paper", photo)
        part = key and last and same and look == self._look and key.changed_since(last.revision)
        if key and look and part and self._shown:
            with QPainter(image := self._shown[1]) as painter:
                patch = to_qimage(canvas_picture(key.frame, key.document, part, *look, key.sitters))
                painter.drawImage(look[0] * part[1].start, look[0] * part[0].start, patch)
            self._shown = key, image
            box = QRectF(QPointF(part[1].start, part[0].start), QPointF(part[1].stop, part[0].stop))
            self.update(self.to_widget().mapRect(box).toAlignedRect().adjusted(-2, -2, 2, 2))
        elif key is not last or look != self._look:
            picture = (
                key and look and canvas_picture(key.frame, key.document, None, *look, key.sitters)
            )
            self._shown = (key, to_qimage(picture)) if key and picture is not None else None
            self.update()
        if self._framing != (self.hint, self.mirror):
            self.update()
        self._look, self._framing = look, (self.hint, self.mirror)

    def _magnification(self, size: Size) -> float:
        return self._zoom * min(self.width() / size[0], self.height() / size[1])

    def _scale_for(self, key: Snapshot) -> int:
        """It is drawn no finer than the screen can show it."""
        wanted = self._magnification(size := size_of(key.frame)) * self.devicePixelRatioF()
        return min(math.ceil(wanted), max(canvas_scale(size), key.document.size[0] // size[0]))

    @property
    def _frame_size(self) -> Size:
        return size_of(self._shown[0].frame) if self._shown else (self.width(), self.height())

    def to_widget(self) -> QTransform:
        """From the frame's pixels."""
        (width, height), scale = self._frame_size, self._magnification(self._frame_size)
        middle = QRectF(self.rect()).center() + self._pan
        view = QTransform.fromTranslate(middle.x(), middle.y())
        view.scale(-scale if self.mirror else scale, scale)
        return view.translate(-width / 2, -height / 2)

    def fade_photo(self, share: float) -> None:
        self.photo = share
        self.refresh()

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
        kept = self._tools[str(changes.get("brush", self.tool.brush))]
        self.tool = replace(replace(kept, colour=self.tool.colour), **changes)
        self._tools[self.tool.brush] = self.tool
        self.tool_changed.emit()
        self.update()

    def resize_brush(self, size: float) -> None:
        self.take(size=min(max(size, SIZES[0]), SIZES[1]))

    def _in_frame(self, place: QPointF) -> QPointF:
        return self.to_widget().inverted()[0].map(place)

    def _pick(self, place: QPointF) -> None:
        """As it is seen."""
        point = (self._in_frame(place) * (self._look[0] if self._look else 1)).toPoint()
        if self._shown and self._shown[1].rect().contains(point):
            colour = self._shown[1].pixelColor(point)
            self.take(colour=(colour.red(), colour.green(), colour.blue()))

    def _press(
        self, place: QPointF, keys: Keys, pressure: float, tilt: float = 0, erasing: bool = False
    ) -> None:
        self.update(self._near_the_pen())
        self._ahead.clear()
        self._pressed = True
        if self.panning or keys & Keys.ShiftModifier:
            self._dragged_from = place
        elif self.picking or keys & (Keys.ControlModifier | Keys.AltModifier):
            self.picking = False
            self._pick(place)
        elif self._shown:
            tool = self._tools["eraser"] if erasing else self.tool
            try:
                self._touch = self._studio.easel.touch(
                    self._shown[0].number, tool, self.pin, only_person=self.only_person
                )
            except WetpaintError:
                return self.refresh()  # Its keyframe has just gone.
            if tool.brush in (*MEDIA, "fill"):
                self.dipped.emit()
            self._move(place, keys, pressure, tilt)

    def _move(self, place: QPointF, keys: Keys, pressure: float, tilt: float = 0) -> None:
        self.update(self._near_the_pen())
        self._pointer = place
        if self._dragged_from is not None:
            self.update()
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
        self.update(self._near_the_pen())

    def _release(self) -> None:
        self._touch = self._dragged_from = None
        self._pressed = False
        self.update(self._near_the_pen())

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

    def _hold(self, event: QKeyEvent | None, held: bool) -> None:
        if event and event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self.panning = held
            self.setCursor(Qt.CursorShape.OpenHandCursor if held else Qt.CursorShape.CrossCursor)
        elif event and event.key() == PHOTO_KEY and not event.isAutoRepeat():
            self._peeking = held
            self.refresh()

    def focusOutEvent(self, a0: QFocusEvent | None) -> None:
        self._peeking = self.panning = False  # The key's release will go elsewhere.

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        self._hold(a0, True)

    def keyReleaseEvent(self, a0: QKeyEvent | None) -> None:
        self._hold(a0, False)

    def leaveEvent(self, a0: QEvent | None) -> None:
        self._pointer = None
        self._pen_down = False  # Should its release be lost, the mouse must still paint.
        self.update()

    def wheelEvent(self, a0: QWheelEvent | None) -> None:
        """A wheel zooms, and two fingers on a touchpad pan."""
        if a0 and (pan := self._scrolling.pan_of(a0)) is not None:
            self._pan += pan
            self.update()
        elif a0:
            self.zoom(1.25 ** (a0.angleDelta().y() / NOTCH), a0.position())

    def tabletEvent(self, a0: QTabletEvent | None) -> None:
        assert a0
        a0.accept()  # Or Qt would send it again as a mouse's.
        lean = min(math.hypot(a0.xTilt(), a0.yTilt()) / FLATTEST, 1.0)
        self._pen_presses |= a0.pressure() > 0
        pressure = min(max(a0.pressure(), 0.0), 1.0) if self._pen_presses else MOUSE_PRESSURE
        how = a0.modifiers(), pressure, lean
        erasing = a0.pointerType() == QPointingDevice.PointerType.Eraser
        self._pen_down, landing, self._landing = (
            a0.buttons() != Qt.MouseButton.NoButton,
            self._landing,
            None,
        )
        if landing is not None:
            self._press(landing, *how, erasing)
        if a0.type() == QEvent.Type.TabletMove:
            self._move(a0.position(), *how)
        elif a0.type() != QEvent.Type.TabletPress:
            self._release()
        elif a0.button() != Qt.MouseButton.LeftButton:
            self._dragged_from = a0.position()
        elif self._pen_presses:
            self._press(a0.position(), *how, erasing)
        else:
            self._landing = a0.position()
        if a0.type() == QEvent.Type.TabletPress:
            self._fingers.disown(ended=not self._fingers.down)

    def _feel(self, event: QTouchEvent) -> None:
        """One finger paints. Two move the picture, and a tap of two or three undoes or redoes."""
        ended = event.type() == QEvent.Type.TouchEnd
        felt = self._fingers.feel([point.position() for point in event.points()], ended)
        for place in felt.painted:
            (self._move if self._pressed else self._press)(place, Keys.NoModifier, MOUSE_PRESSURE)
        if felt.pinch:
            self._pan += felt.pinch.shift
            self.zoom(felt.pinch.zoom, felt.pinch.middle)
        if felt.tapped > 1:
            self.stepped.emit(-1 if felt.tapped == 2 else 1)
        if ended:
            self._release()
            self._pointer = None

    def event(self, a0: QEvent | None) -> bool:
        if isinstance(a0, QMouseEvent) and (a0.deviceType() == SCREEN or self._pen_down):
            return True  # Windows follows each touch with a mouse's event, even an accepted one.
        if isinstance(a0, QTouchEvent):
            device = a0.pointingDevice()
            if device and device.type() == device.DeviceType.TouchPad:
                return False
            if a0.type() == QEvent.Type.TouchCancel or self._pen_down:  # It is a palm.
                self._fingers.disown(a0.type() in (QEvent.Type.TouchEnd, QEvent.Type.TouchCancel))
                if not self._pen_down:
                    self._release()
            else:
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
            painter.drawImage(QRectF(0, 0, *self._frame_size), self._shown[1])
            if len(self._ahead) > 1 and self._touch and self._touch.tool.brush in MEDIA:
                tool = self._touch.tool
                painter.setPen(
                    QPen(
                        QColor(*tool.colour, round(150 * tool.opacity)),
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
