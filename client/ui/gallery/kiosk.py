"""The installation's window: the picture, the visitor's instructions, and one button."""

import math
import time

import cv2
import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QSizeF, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPixmap

from ....calibration.sheet.underprint import underprint
from ....media.paintings.document import canvas_scale
from ....media.pictures.images import size_of, within
from ....media.pictures.rects import rect_at
from ...config import texts_in
from ...gallery.flow import Gallery
from ...gallery.prompts import Prompt, prompt_for
from ...gallery.states import State
from ...gallery.supervisor import PULSE_S, Pulse
from ...painting.canvas_view import canvas_picture
from ...pipeline.feed import Feed, Frame
from ...pipeline.picture import Picture
from ...store.snapshots import Snapshot
from .finger_painting import ROWS, FingerPainting
from .full_screen import FullScreen
from .layout import Places, fitted, paired, places_on, places_to_paint
from .pictograms import draw_viewfinder
from .signage import Signage
from .style_buttons import PREFIX, draw_styles

BUTTON_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)
SHEET_PIXELS = 960 * 540
REFRESH_S, FADE_S = 0.04, 0.35


class Kiosk(FullScreen):
    picture_ready = pyqtSignal(arguments=[])

    def __init__(self, gallery: Gallery, attract: Feed, pulse: Pulse | None) -> None:
        self._signage, self.prompt = Signage(gallery.config.look), Prompt()
        self._studio, self._gallery, self._attract = gallery.studio, gallery, attract
        self._fingers, self._state = FingerPainting(gallery.studio), gallery.state
        self._shown: tuple[object, ...] = ()
        self._supervised_by, self._pulsed = pulse, False
        self._sheet: tuple[Snapshot, np.ndarray, np.ndarray] | None = None
        """The keyframe that was drawn last, its bare print, and its sheet as it stands."""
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
        self.activateWindow()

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

    def _visitors_sheet(self, key: Snapshot) -> np.ndarray:
        if not ((last := self._sheet) and last[0] is key):
            if self._on_screen:
                same = last and last[0].frame is key.frame
                rect = last and same and key.changed_since(last[0].revision)
                scale = math.ceil(
                    self._places()[0].stage.width() * self.devicePixelRatioF() / key.frame.shape[1]
                )
                scale = min(scale, canvas_scale(size_of(key.frame)))
                if last and rect and len(bare := last[1]) == scale * len(key.frame):
                    bare[rect_at(rect, size_of(key.frame), size_of(bare))] = canvas_picture(
                        key.frame, key.document, rect, scale
                    )
                else:
                    bare = np.array(canvas_picture(key.frame, key.document, scale=scale))
                sheet = self._mirrored(bare)
            else:
                small = key.keyframe.resized(within(size_of(key.frame), SHEET_PIXELS))
                known, kind = (
                    last and last[0].frame is key.frame,
                    self._studio.project.settings.print,
                )
                bare = (
                    last[1]
                    if last and known
                    else cv2.cvtColor(underprint(small.frame, kind), cv2.COLOR_GRAY2RGB)
                )
                sheet = cv2.copyTo(small.painting, small.mask, bare.copy())
            self._sheet = last = key, bare, sheet
        return last[2]

    def _places(self) -> tuple[Places, QRectF, QRectF]:
        """For painting on screen, also the places of the palette and of the live picture."""
        if self._on_screen and (key := self._key):
            return places_to_paint(self.page(), QSizeF(*size_of(key.frame)), ROWS)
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
        (places, _, aside), placed = self._places(), list[tuple[np.ndarray, QRectF]]()
        room = places.stage
        if key:
            sheet = self._visitors_sheet(key)
            size = QSizeF(*size_of(sheet))
            room, box = (
                (aside, fitted(size, room))
                if self._on_screen
                else paired(size, room, places.unit / 2)
            )
            placed.append((sheet, box))
        else:
            self._sheet = None
        if item:
            image = self._mirrored(item.pixels) if isinstance(item, Picture) else item.image
            placed.append((image, fitted(QSizeF(*size_of(image)), room)))
        pixels = (room.size() * self.devicePixelRatioF()).toSize()
        if not key:
            self._studio.stylizer.sizing.displays["kiosk"] = (
                max(2, pixels.width()),
                max(2, pixels.height()),
            )
        self.show_images(*placed)

    def _refresh(self) -> None:
        gallery = self._gallery
        if (state := gallery.state) != self._state:
            self._fading, self._state = (self.grab(), time.monotonic()), state
            if state == State.POSE:
                self._fingers.begin()
        if (prompt := prompt_for(gallery)) != self.prompt or self._fading:
            self.prompt = prompt
            self.update()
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
        if self._on_screen:
            texts = texts_in(self._gallery.config, self._gallery.language)
            self._fingers.draw(painter, self._signage, texts, palette, places.unit)
        if self._gallery.offers_styles and self.images:
            previews, room = self._studio.styles.previews, self.images[-1][1]
            draw_styles(painter, self._signage, self._gallery.offer, previews, room, places.unit)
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
            left = 1 - (time.monotonic() - began) / FADE_S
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
                self._fingers.move(
                    key, QPointF(1 - x if self._gallery.config.display.mirror else x, y), first
                )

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
        for key, job in jobs.items():
            if a0 and a0.key() == key and not a0.isAutoRepeat():
                job()

    def leave_studio(self) -> None:
        self._studio.stylizer.on_picture.clear()
        self._studio.easel.on_paint.clear()
