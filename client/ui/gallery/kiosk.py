"""The installation's window: the picture, the visitor's instructions, and one button."""

from pathlib import Path

import cv2
import numpy as np
from PyQt6.QtCore import QRectF, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QKeyEvent, QMouseEvent, QPainter

from ....calibration.sheet.underprint import underprint
from ....media.paintings.keyframes import Keyframe
from ....media.pictures.images import resize, size_of, within
from ...gallery.flow import Gallery
from ...gallery.prompts import Prompt, prompt_for
from ...gallery.states import State
from ...gallery.supervisor import PULSE_S, pulse
from ...pipeline.feed import Feed
from .full_screen import FullScreen
from .signage import Signage

BUTTON_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)
SHEET_PIXELS = 960 * 540


class Kiosk(FullScreen):
    picture_ready = pyqtSignal(arguments=[])

    def __init__(self, gallery: Gallery, attract: Feed, pulse_folder: Path | None) -> None:
        self._signage, self.prompt = Signage(gallery.config.look), Prompt()
        super().__init__(gallery.config.display, self._signage.ground)
        self._studio, self._gallery, self._attract = gallery.studio, gallery, attract
        self._shown, self._pulse_folder = None, pulse_folder
        self._sheet: tuple[Keyframe, np.ndarray, np.ndarray] | None = None
        """The keyframe that was drawn last, its bare print, and its sheet as it stands."""
        self.picture_ready.connect(self._refresh)
        self._studio.on_picture.append(self.picture_ready.emit)
        self._timers = [QTimer(self), QTimer(self)]
        for timer, job, period in zip(
            self._timers, (self._refresh, self._pulse), (0.04, PULSE_S), strict=True
        ):
            timer.timeout.connect(job)
            timer.start(round(1000 * period))
        self.activateWindow()

    def _visitors_sheet(self) -> np.ndarray | None:
        key, last = self._studio.project.keyframes.get(self._gallery.booth.number or 0), self._sheet
        if key is None or self._gallery.state != State.PAINT:
            self._sheet = None
            return None
        if not (last and last[0] is key):
            small = key.resized(within(size_of(key.frame), SHEET_PIXELS))
            if last and last[0].frame is key.frame:
                bare = last[1]
            else:
                under = underprint(small.frame, self._studio.project.settings.print)
                bare = cv2.cvtColor(under, cv2.COLOR_GRAY2RGB)
            self._sheet = last = key, bare, cv2.copyTo(small.painting, small.mask, bare.copy())
        return last[2]

    def _refresh(self) -> None:
        gallery, live = self._gallery, self._studio.pictures.item
        if (prompt := prompt_for(gallery)) != self.prompt:
            self.prompt, self.reserved = prompt, Signage.column(prompt, self.page())
            self.update()
        room = (self.page().size() * self.devicePixelRatioF()).toSize()
        self._studio.sizing.displays["kiosk"] = room.width(), room.height()
        between = gallery.state == State.ATTRACT and not self._studio.held_up.sighting.outlines
        played = gallery.reel.frames.item if between or gallery.state == State.REVIEW else None
        played = played or (self._attract.frames.item if between or live is None else None)
        if (item := played or live) is self._shown:
            return
        first, self._shown = self._shown is None, item
        image = item and item.image
        if image is not None and not played and gallery.config.display.mirror:
            image = cv2.flip(image, 1)
        sheet = self._visitors_sheet()
        if image is not None and sheet is not None:
            page = self.page()
            pair = [resize(image, size_of(sheet)), sheet]
            image = np.hstack(pair) if page.width() > page.height() else np.vstack(pair)
        self.show_image(image)
        if first:
            self._pulse()

    def decorate(self, painter: QPainter, picture: QRectF) -> None:
        self._signage.draw(painter, self.prompt, self.page(), picture)

    def _pulse(self) -> None:
        if self._pulse_folder:
            picture = self._studio.pictures.item
            pulse(picture.image if picture else None, self._pulse_folder)

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        assert a0
        place = self.upright().inverted()[0].map(a0.position())
        touched = (name for name, box in self._signage.buttons.items() if box.contains(place))
        gallery = self._gallery
        {"agree": gallery.agree, "language": gallery.next_language, "": gallery.press}[
            next(touched, "")
        ]()

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        gallery = self._gallery
        jobs = dict.fromkeys(BUTTON_KEYS, gallery.press)
        jobs |= {Qt.Key.Key_Y: gallery.agree, Qt.Key.Key_L: gallery.next_language}
        for key, job in jobs.items():
            if a0 and a0.key() == key and not a0.isAutoRepeat():
                job()
