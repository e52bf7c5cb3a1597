"""Playing a take in a loop."""

from pathlib import Path

from PyQt6.QtCore import Qt, QTimer, QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from ....media.devices.sources import Playback
from ....media.video.footage import open_footage
from ...pipeline.feed import Feed, Frame
from ...studio import SCENE_PIXELS
from ..panels.side import Scrubber
from ..theme import button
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
        column, row, address = (
            QVBoxLayout(self),
            QHBoxLayout(),
            QUrl.fromLocalFile(str(take.resolve())),
        )
        row.addWidget(self._scrubber, 1)
        row.addWidget(button("Play with sound…", lambda: QDesktopServices.openUrl(address)))
        column.addWidget(self.view, 1)
        column.addLayout(row)
        self.finished.connect(lambda: self._feed.plug(None))
        (timer := QTimer(self)).timeout.connect(self._refresh)
        timer.start(REFRESH_MS)

    def _refresh(self) -> None:
        if (frame := self._feed.frames.item) and frame is not self._frame:
            self._frame = frame
            self.view.show_image(frame.image)
            self._scrubber.refresh()
