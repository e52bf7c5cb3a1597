"""Playing, pausing and seeking footage."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QHBoxLayout, QSlider, QStyle, QWidget

from ....media.devices.sources import Playback
from ...pipeline.feed import Feed
from ..theme import label, show_symbol, tool

HANDLE = 14
"""Pixels, as in the style sheet."""


def clock(seconds: float, tenths: bool = False) -> str:
    minutes, rest = divmod(round(seconds, 1) if tenths else int(seconds), 60)
    return f"{minutes:.0f}:{rest:04.1f}" if tenths else f"{minutes:.0f}:{rest:02.0f}"


class JumpingSlider(QSlider):
    """Qt's own moves only by a page towards a click."""

    def mousePressEvent(self, ev: QMouseEvent | None) -> None:
        if ev and ev.button() == Qt.MouseButton.LeftButton:
            along = round(ev.position().x() - HANDLE / 2)
            ends = self.minimum(), self.maximum()
            self.setSliderPosition(
                QStyle.sliderValueFromPosition(*ends, along, self.width() - HANDLE)
            )
        super().mousePressEvent(ev)


class Scrubber(QWidget):
    """Shows only while the feed is footage."""

    def __init__(self, feed: Feed) -> None:
        super().__init__()
        self._feed = feed
        self.play = tool("pause", "Play or pause", self._toggle)
        self.slider = JumpingSlider(Qt.Orientation.Horizontal)
        self.slider.actionTriggered.connect(self._scrub)
        self.time = label(role="quiet")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.play, self.slider, self.time):
            row.addWidget(widget)

    @property
    def _playback(self) -> Playback | None:
        source = self._feed.source
        return source if isinstance(source, Playback) and len(source.footage) > 1 else None

    def _toggle(self) -> None:
        if playback := self._playback:
            playback.paused = not playback.paused

    def _scrub(self) -> None:
        if playback := self._playback:
            playback.paused = True
            playback.seek(self.slider.sliderPosition())

    def refresh(self) -> None:
        playback = self._playback
        self.setVisible(playback is not None)
        if playback:
            footage = playback.footage
            show_symbol(self.play, "play" if playback.paused else "pause")
            self.slider.setMaximum(len(footage) - 1)
            if not (playback.seeking or self.slider.isSliderDown()):
                self.slider.setValue(playback.position)
            now, end = (footage.time_of(each) for each in (self.slider.value(), len(footage)))
            zero = footage.time_of(0)
            self.time.setText(f"{clock(now - zero, True)} / {clock(end - zero, True)}")
