"""The installation's window: the live picture, the visitor's instructions, and one button."""

from pathlib import Path

from PyQt6.QtCore import Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QKeyEvent, QMouseEvent

from ...config import Config
from ...gallery.flow import Gallery, State
from ...gallery.supervisor import PULSE_S, pulse
from ...pipeline.feed import Feed
from ...studio import Studio
from .full_screen import FullScreen

BUTTON_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Kiosk(FullScreen):
    picture_ready = pyqtSignal(arguments=[])

    def __init__(
        self,
        studio: Studio,
        gallery: Gallery,
        config: Config,
        attract: Feed,
        pulse_folder: Path | None,
    ) -> None:
        super().__init__(config.display)
        self._studio, self._gallery, self._config, self._attract = studio, gallery, config, attract
        self._shown, self._pulse_folder = None, pulse_folder
        self.picture_ready.connect(self._refresh)
        studio.on_picture.append(self.picture_ready.emit)
        self._timers = [QTimer(self), QTimer(self)]
        for timer, job, period in zip(
            self._timers, (self._refresh, self._pulse), (0.04, PULSE_S), strict=True
        ):
            timer.timeout.connect(job)
            timer.start(round(1000 * period))
        self.activateWindow()

    def _refresh(self) -> None:
        loop, picture = self._attract.frames.item, self._studio.pictures.item
        looping = loop and (self._gallery.state == State.ATTRACT or picture is None)
        if (item := loop if looping else picture) and item is not self._shown:
            first, self._shown = self._shown is None, item
            self.show_image(item.image, self._config.display.mirror and not looping)
            if first:
                self._pulse()
        sign = self._config.texts.recording if self._studio.recorder.recording else ""
        if (self.text, self.sign) != (self._gallery.text, sign):
            self.text, self.sign = self._gallery.text, sign
            self.update()

    def _pulse(self) -> None:
        if self._pulse_folder:
            picture = self._studio.pictures.item
            pulse(picture.image if picture else None, self._pulse_folder)

    def mousePressEvent(self, a0: QMouseEvent | None) -> None:
        self._gallery.press()

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        if a0 and a0.key() in BUTTON_KEYS and not a0.isAutoRepeat():
            self._gallery.press()
