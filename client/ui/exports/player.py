"""Playing a take in a loop, with its sound."""

from pathlib import Path

import numpy as np
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from ....media.devices.sources import Playback
from ....media.devices.speaker import Speaker
from ....media.video.footage import open_footage
from ....media.video.frames import Footage
from ...pipeline.feed import SCENE_PIXELS, Feed, Frame
from ..panels.scrubber import Scrubber
from ..theme import label
from ..views import PictureView

REFRESH_MS = 15


class Screening:
    def __init__(self, footage: Footage, sound: Path, feed: Feed | None = None) -> None:
        """A `feed` is given if it plays the footage already."""
        self._borrowed = feed is not None
        self.feed = feed or Feed("player", SCENE_PIXELS)
        if not feed:
            self.feed.plug(Playback(footage))
        assert isinstance(self.feed.source, Playback)
        self.playback = self.feed.source
        self.speaker = Speaker(sound)
        self._frame: Frame | None = None

    def fresh(self) -> np.ndarray | None:
        """The frame, if it is new. Ask often, since this keeps the sound in step."""
        if not (frame := self.feed.frames.item) or frame is self._frame:
            return None
        last, self._frame = self._frame, frame
        played = frame.played and frame.played[0].time_of(frame.played[1]) + self.feed.age
        self.speaker.follow(played)
        return None if last and last.image is frame.image else frame.image

    def close(self) -> None:
        self.playback.span = range(len(self.playback.footage))
        self.speaker.follow(None)
        if not self._borrowed:
            self.feed.plug(None)


class Sheet(QDialog):
    """A dialog that leaves the studio in use, and is gone once it is closed."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(parent.size() * 0.88)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(REFRESH_MS)
        self.finished.connect(self._timer.stop)

    def refresh(self) -> None:
        """It is called for as long as the sheet is open."""


class Player(Sheet):
    def __init__(self, parent: QWidget, take: Path) -> None:
        screening = Screening(open_footage(take), take)
        super().__init__(parent, take.name)
        self._screening = screening
        self.view = PictureView()
        self._scrubber = Scrubber(screening.feed)
        self._silent = label("No loudspeaker answers: check the sound settings.", "advice")
        row = QHBoxLayout()
        row.addWidget(self._scrubber, 1)
        row.addWidget(self._silent)
        self._silent.hide()
        column = QVBoxLayout(self)
        column.addWidget(self.view, 1)
        column.addLayout(row)
        self.finished.connect(lambda: screening.close())

    def refresh(self) -> None:
        if (image := self._screening.fresh()) is not None:
            self.view.show_image(image)
        self._scrubber.refresh()
        self._silent.setVisible(self._screening.speaker.failed)
