"""Playing a take in a loop, with its sound."""

from pathlib import Path

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from ....media.devices.sources import Playback
from ....media.devices.speaker import Speaker
from ....media.video.footage import open_footage
from ...pipeline.feed import Feed, Frame
from ...studio import SCENE_PIXELS
from ..panels.side import Scrubber
from ..theme import label
from ..views import PictureView

REFRESH_MS = 15


class Player(QDialog):
    def __init__(self, parent: QWidget, take: Path) -> None:
        source = Playback(open_footage(take))
        super().__init__(parent)
        self.setWindowTitle(take.name)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(parent.size() * 0.75)
        self._feed = Feed("player", SCENE_PIXELS)
        self._feed.plug(source)
        self._frame: Frame | None = None
        self.view, self._scrubber = PictureView(), Scrubber(self._feed)
        self._source, self._speaker = source, Speaker(take)
        self._silent = label("No loudspeaker answers: check the sound settings.", "advice")
        column, row = QVBoxLayout(self), QHBoxLayout()
        row.addWidget(self._scrubber, 1)
        row.addWidget(self._silent)
        self._silent.hide()
        column.addWidget(self.view, 1)
        column.addLayout(row)
        self.finished.connect(self._stop)
        (timer := QTimer(self)).timeout.connect(self._refresh)
        timer.start(REFRESH_MS)

    def _stop(self) -> None:
        self._feed.plug(None)
        self._speaker.follow(None)

    def _refresh(self) -> None:
        if (frame := self._feed.frames.item) and frame is not self._frame:
            self._frame = frame
            self.view.show_image(frame.image)
            self._scrubber.refresh()
            source, age = self._source, self._feed.age
            index = min(source.position, len(source.footage) - 1)
            self._speaker.follow(None if source.paused else source.footage.time_of(index) + age)
            self._silent.setVisible(self._speaker.failed)
