"""The side panel: what each camera sees."""

import cv2
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from ....media.pictures.images import size_of, within
from ...pipeline.feed import Feed, Frame
from ...studio import Studio
from ..theme import label
from ..views import PictureView
from .scrubber import Scrubber

PREVIEW_PIXELS = 640 * 360


class Preview(PictureView):
    def __init__(self, feed: Feed, hint: str) -> None:
        super().__init__(hint)
        self._feed, self.mirror = feed, False
        self.frame: Frame | None = None

    def refresh(self) -> None:
        if (frame := self._feed.frames.item) is not self.frame:
            self.frame = frame
            small = frame and cv2.resize(frame.image, within(size_of(frame.image), PREVIEW_PIXELS))
            self.show_image(cv2.flip(small, 1) if self.mirror and small is not None else small)


class SidePanel(QWidget):
    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self._studio = studio
        self.scene = Preview(studio.scene, "No scene camera")
        self.paper = Preview(studio.paper, "No paper camera")
        self.scrubber = Scrubber(studio.scene)
        self.advice = label(role="advice", wrap=True)
        self.advice.setFixedHeight(36)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self._paper_pane = label("PAPER", "heading"), self.paper, self.advice
        for widget in (label("SCENE", "heading"), self.scene, *self._paper_pane):
            self.column.addWidget(widget)
        for preview in (self.scene, self.paper):
            preview.setMaximumHeight(220)

    def refresh(self) -> None:
        studio = self._studio
        self.scene.mirror = studio.project.settings.mirror
        for part in (self.scene, self.paper, self.scrubber):
            part.refresh()
        for widget in self._paper_pane:
            widget.setVisible(studio.paper.source is not None)
        sighting, photo = studio.paper.sighting, self.paper.frame
        self.paper.outlines = [o / size_of(photo.image) for o in sighting.outlines] if photo else []
        self.advice.setText(sighting.advice if photo and studio.project.keyframes else "")
