"""The window in which a baked model is turned."""

import math
from collections.abc import Generator
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QCloseEvent
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ...media.errors import WetpaintError
from ...media.files import unused_name
from ...media.video.writers import video_writer
from ...stylizers.model.viewer import Viewer
from ...stylizers.model.views import Pose
from .application import application, run_application
from .orbit import Orbit
from .theme import STYLE, button, label
from .views import PictureView

RATE, TURN_S = 30, 6


class ModelWindow(QWidget):
    def __init__(self, viewer: Viewer, bundle: Path) -> None:
        super().__init__()
        self._viewer, self._bundle, self._shown = viewer, bundle, None
        self._filming: Generator[None] | None = None
        self.pose, self.view = viewer.grid.hold(Pose()), PictureView()
        self.hint = label("Drag to turn the model, and scroll to zoom.", "quiet")
        self.record = button("Record a turntable", self._record)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.hint, 1)
        row.addWidget(self.record)
        column.addWidget(self.view, 1)
        column.addLayout(row)
        Orbit(self.view, self._turn)
        self.setWindowTitle(f"Wetpaint: {bundle.name}")
        self.setStyleSheet(STYLE)
        self.resize(900, 740)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._refresh)
        self._timer.start(10)

    def _turn(self, yaw: float, pitch: float, zoom: float) -> None:
        now = self.pose
        self.pose = self._viewer.grid.hold(Pose(now.yaw + yaw, now.pitch + pitch, now.zoom * zoom))

    def _show(self, pose: Pose) -> np.ndarray:
        self._shown = pose
        self.view.show_image(picture := self._viewer.paint(pose))
        return picture

    def _film(self) -> Generator[None]:
        """A full turn, or there and back, so that the film loops."""
        path = unused_name(self._bundle.with_name(f"{self._bundle.stem}-turntable.mp4"))
        yaw, start = self._viewer.grid.axes[0], self.pose
        with video_writer(path, self._viewer.size, RATE) as write:
            for time in np.arange(RATE * TURN_S) / (RATE * TURN_S):
                share = time if yaw.wraps else (1 - math.cos(2 * math.pi * time)) / 2
                write(self._show(start._replace(yaw=yaw.low + share * (yaw.high - yaw.low))))
                self.hint.setText(f"Recording: {time:.0%}")
                yield
        self.hint.setText(f"Wrote {path}.")

    def _record(self) -> None:
        self._filming = self._film()

    def _refresh(self) -> None:
        try:
            if self._filming:
                next(self._filming)
            elif self.pose != self._shown:
                self._show(self.pose)
        except StopIteration:
            self._filming = None
        except WetpaintError as error:
            self._filming = None
            self.hint.setText(str(error))
        self.record.setEnabled(self._filming is None)

    def closeEvent(self, a0: QCloseEvent | None) -> None:
        self._timer.stop()
        if self._filming:
            self._filming.close()


def run_model_window(viewer: Viewer, bundle: Path) -> None:
    application()
    (window := ModelWindow(viewer, bundle)).show()
    run_application()
    window.close()
