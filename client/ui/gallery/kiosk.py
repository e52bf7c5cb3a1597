"""The installation's window: the picture, the visitor's instructions, and one button."""

import math
import time

import cv2
import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QSizeF, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QGuiApplication, QInputDevice, QKeyEvent, QMouseEvent, QPainter, QPixmap

from ....media.pictures.images import size_of
from ...config import texts_in
from ...gallery.flow import Gallery
from ...gallery.prompts import Prompt, prompt_for
from ...gallery.states import State
from ...gallery.supervisor import PULSE_S, Pulse
from ...gallery.visitors_sheet import VisitorsSheet
from ...pipeline.feed import Feed, Frame
from ...pipeline.picture import Picture
from ...store.snapshots import Snapshot
from ..views import draw_caption
from .finger_painting import ROWS, FingerPainting
from .full_screen import FullScreen
from .layout import Places, fitted, paired, places_on, places_to_paint
from .pictograms import draw_viewfinder
from .signage import Signage
from .style_buttons import PREFIX, draw_styles

BUTTON_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)
STYLES_ROW = 2.8
"""In the layout's units."""
POINTER_S = 5.0
"""A mouse has a pointer for so long after it has moved."""
TRIAL = "A trial visit, of which nothing is kept. Esc ends it."
REFRESH_S, FADE_S = 0.04, 0.35


class Kiosk(FullScreen):
    picture_ready = pyqtSignal(arguments=[])

    def __init__(self, gallery: Gallery, attract: Feed, pulse: Pulse | None) -> None:
        self._signage, self.prompt = Signage(gallery.config.look), Prompt()
        self._studio, self._gallery, self._attract = gallery.studio, gallery, attract
        self._fingers, self._state = FingerPainting(gallery.studio), gallery.state
        self._shown: tuple[object, ...] = ()
        self._supervised_by, self._pulsed = pulse, False
        self._sheet: VisitorsSheet | None = None
        self._trial = False
        self._pointed_at = -math.inf
        self._fading: tuple[QPixmap, float] | None = None
        super().__init__(gallery.config.display, self._signage.look.ground)
        self.picture_ready.connect(self._refresh)
        self._studio.stylizer.on_picture.append(self.picture_ready.emit)
        self._studio.easel.on_paint.append(self.picture_ready.emit)
        self._timers = [QTimer(self), QTimer(self)]
        for timer, job, period in zip(
            self._timers, (self._refresh, self._pulse), (REFRESH_S, PULSE_S), strict=True
        ):
            timer.timeout.connect(job)
            timer.start(round(1000 * period))
        self.setMouseTracking(True)
        self.activateWindow()

    def end_after_one_visit(self) -> None:
        self._trial = True

    @property
    def _key(self) -> Snapshot | None:
        """The visitor's, while they paint."""
        key = self._studio.project.snapshots.get(self._gallery.booth.number or 0)
        return key if self._state == State.PAINT else None

    @property
    def _on_screen(self) -> bool:
        return self._gallery.config.visitors.flow == "screen" and self._key is not None

    def _mirrored(self, image: np.ndarray) -> np.ndarray:
        return cv2.flip(image, 1) if self._gallery.config.display.mirror else image

    def _places(self) -> tuple[Places, QRectF, QRectF]:
        """For painting on screen, also the places of the palette and of the live picture."""
        if self._on_screen:
            return places_to_paint(self.page(), ROWS + STYLES_ROW * self._gallery.offers_styles)
        return places_on(self.page()), QRectF(), QRectF()

    def _item(self) -> Frame | Picture | None:
        """What plays, or else the live picture. One from before the camera went out never shows."""
        gallery = self._gallery
        if self._state == State.REVIEW:  # The live picture is in another painting by now.
            return gallery.reel.frames.item
        live = None if gallery.camera_out else self._studio.pictures.item
        between = self._state == State.ATTRACT and not self._studio.held_up.sighting.outlines
        played = gallery.reel.frames.item if between else None
        return played or (self._attract.frames.item if between or live is None else None) or live

    def _lay_out(self, item: Frame | Picture | None, key: Snapshot | None) -> None:
        places, _, aside = self._places()
        room = places.stage
        placed = list[tuple[np.ndarray, QRectF]]()
        image = item and (item.pixels if isinstance(item, Picture) else item.image)
        pixels = (room.size() * self.devicePixelRatioF()).toSize()
        size = max(2, pixels.width()), max(2, pixels.height())
        if not key:
            self._sheet = None
            self._studio.stylizer.sizing.displays["kiosk"] = size
        elif not (self._sheet and self._sheet.frame is key.frame):
            self._sheet = VisitorsSheet(key.frame)
        if key and self._sheet and self._on_screen:
            placed.append((self._mirrored(self._sheet.canvas(key, size)), QRectF(room.toRect())))
            if image is not None:
                crop = self._sheet.crop((aside.width(), aside.height()))
                image = image[crop.rect(size_of(image))]
            room = aside
        elif key and self._sheet:
            paper = self._sheet.paper(key, self._studio.project.settings.print)
            room, box = paired(QSizeF(*size_of(paper)), room, places.unit / 2)
            placed.append((paper, box))
        if image is not None:
            image = self._mirrored(image) if isinstance(item, Picture) else image
            placed.append((image, fitted(QSizeF(*size_of(image)), room)))
        self.show_images(*placed)

    def _refresh(self) -> None:
        gallery = self._gallery
        if (state := gallery.state) != self._state:
            if self._trial and self._state == State.RESET:
                QGuiApplication.exit(0)
            self._fading, self._state = (self.grab(), time.perf_counter()), state
            if state == State.POSE:
                self._fingers.begin()
        if (prompt := prompt_for(gallery)) != self.prompt or self._fading:
            self.prompt = prompt
            self.update()
        pointing = time.perf_counter() - self._pointed_at < POINTER_S
        self.setCursor(Qt.CursorShape.CrossCursor if pointing else Qt.CursorShape.BlankCursor)
        shown = self._item(), self._key, self.size()
        if shown != self._shown:
            self._shown = shown
            self._lay_out(*shown[:2])
        if shown[0] and not self._pulsed:
            self._pulsed = True
            self._pulse()

    def decorate(self, painter: QPainter) -> None:
        (places, palette, _), prompt, look = self._places(), self.prompt, self._signage.look
        self._signage.terse = self._on_screen
        self._signage.draw(painter, prompt, places)
        unit = places.unit
        styles = places.stage
        if self._on_screen and self._sheet:
            texts = texts_in(self._gallery.config, self._gallery.language)
            self._fingers.draw(painter, self._signage, texts, palette, unit, self._sheet.face)
            styles = palette.adjusted(0, ROWS * unit, 0, 0)
            names = (texts.canvas, unit, True), (texts.live, 0.65 * unit, False)
            for (_, box), name in zip(self.images, names, strict=False):
                self._signage.caption(painter, box, *name)
        if self._gallery.offers_styles and self.images:
            previews = self._studio.styles.previews
            draw_styles(painter, self._signage, self._gallery.offer, previews, styles, unit)
        if self._trial:
            top = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop
            draw_caption(
                painter, places.stage.adjusted(0, unit / 2, -unit, 0), top, TRIAL, 0.6 * unit
            )
        if prompt.outline and self.images:
            draw_viewfinder(painter, self.images[-1][1], look.accent)
        if prompt.time_left is not None:
            bar = QRectF(
                places.header.left(),
                places.header.bottom() + 0.4 * places.unit,
                prompt.time_left * places.header.width(),
                places.unit / 6,
            )
            painter.fillRect(bar, look.accent)
        if self._fading:
            before, began = self._fading
            left = 1 - (time.perf_counter() - began) / FADE_S
            painter.resetTransform()
            painter.setOpacity(max(left, 0))
            painter.drawPixmap(0, 0, before)
            self._fading = self._fading if left > 0 else None

    def _pulse(self) -> None:
        if self._supervised_by:
            picture = None if self._gallery.camera_out else self._studio.pictures.item
            self._supervised_by.beat(picture.image if picture else None)

    def _paint(self, place: QPointF, first: bool) -> None:
        if (key := self._key) and self._on_screen and self._sheet:
            box = self.images[0][1]
            x, y = (place.x() - box.left()) / box.width(), (place.y() - box.top()) / box.height()
            if box.contains(place) or not first:
                shares = QPointF(1 - x if self._gallery.config.display.mirror else x, y)
                self._fingers.move(key, shares, first, self._sheet.crop(self._sheet.shape))

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        assert a0
        gallery, place = self._gallery, self.upright().inverted()[0].map(a0.position())
        touched = next(
            (name for name, box in self._signage.buttons.items() if box.contains(place)), ""
        )
        wishes = {
            "agree": gallery.agree,
            "language": gallery.next_language,
            "retake": gallery.retake,
            "new photo": gallery.new_photo,
            "keep painting": gallery.keep_painting,
            "press": gallery.press,
        }
        if touched in wishes:
            wishes[touched]()
        elif touched.startswith(PREFIX):
            gallery.choose_style(int(touched.removeprefix(PREFIX)))
        elif touched and (key := self._key):
            self._fingers.choose(touched, key.number)
            self.update()
        elif self._on_screen:
            self._paint(place, first=True)
        elif self._state != State.REVIEW:  # People point at the code, and would lose it.
            gallery.press()

    def mouseMoveEvent(self, a0: QMouseEvent | None) -> None:
        assert a0
        if a0.deviceType() != QInputDevice.DeviceType.TouchScreen:
            self._pointed_at = time.perf_counter()
        if a0.buttons():
            self._paint(self.upright().inverted()[0].map(a0.position()), first=False)

    def mouseReleaseEvent(self, a0: QMouseEvent | None) -> None:
        self._fingers.lift()

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        gallery = self._gallery
        jobs = dict.fromkeys(BUTTON_KEYS, gallery.press)
        jobs |= {
            Qt.Key.Key_Y: gallery.agree,
            Qt.Key.Key_L: gallery.next_language,
            Qt.Key.Key_S: gallery.choose_style,
            Qt.Key.Key_R: gallery.retake,
            Qt.Key.Key_N: gallery.new_photo,
            Qt.Key.Key_K: gallery.keep_painting,
        }
        jobs |= {Qt.Key.Key_Escape: lambda: QGuiApplication.exit(0)} if self._trial else {}
        for key, job in jobs.items():
            if a0 and a0.key() == key and not a0.isAutoRepeat():
                job()

    def leave_studio(self) -> None:
        self._studio.stylizer.on_picture.clear()
        self._studio.easel.on_paint.clear()
