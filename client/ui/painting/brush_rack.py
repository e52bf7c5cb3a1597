"""The brushes, each shown by a stroke of its own, with the chosen one's size and opacity."""

import math
from collections.abc import Callable
from concurrent.futures import Future

import numpy as np
from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import QButtonGroup, QSizePolicy, QSlider, QVBoxLayout, QWidget

from ....brushes.catalogue import BRUSHES
from ....brushes.samples import sample_of
from ....brushes.tools import SIZES
from ..actions import Actions
from ..theme import label, tool
from ..views import plain_icon
from .canvas import Canvas

NOTCHES = 8
"""Of the size slider, to each doubling."""
SAMPLE = QSize(62, 26)


def slider(low: int, high: int, tip: str, slid: Callable[[int], object]) -> QSlider:
    made = QSlider(Qt.Orientation.Horizontal)
    made.setRange(low, high)
    made.setToolTip(tip)
    made.setAccessibleName(tip)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.actionTriggered.connect(lambda: slid(made.sliderPosition()))
    return made


class BrushRack(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._canvas = canvas
        self._samples: Future[dict[str, np.ndarray]] | None = None
        self.brushes = {
            name: tool(name, brush.about, lambda name=name: canvas.take(brush=name))
            for name, brush in BRUSHES.items()
        }
        column, group = QVBoxLayout(self), QButtonGroup(self)
        for name, each in self.brushes.items():
            each.setObjectName("brush")
            each.setText(f" {name.capitalize()}")
            each.setAccessibleName(name)
            each.setCheckable(True)
            each.setIconSize(SAMPLE)
            each.setMinimumHeight(24)
            each.setMaximumHeight(40)
            each.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
            group.addButton(each)
            column.addWidget(each, 10)
        self.width_slider = slider(
            0, int(NOTCHES * math.log2(SIZES[1])), "Size ([ and ], or Shift and drag)",
            lambda notch: canvas.resize_brush(2 ** (notch / NOTCHES)),
        )  # fmt: skip
        self.opacity_slider = slider(1, 20, "Opacity", lambda n: canvas.take(opacity=n / 20))
        self._width, self._opacity = label(role="quiet"), label(role="quiet")
        for widget in (self._width, self.width_slider, self._opacity, self.opacity_slider):
            column.addWidget(widget)
        column.addStretch(1)
        column.setSpacing(2)
        column.setContentsMargins(0, 0, 0, 0)
        self.setFixedWidth(160)

    def show_samples(self, jobs: Actions) -> None:
        """They take the symbols' places once they have been painted."""
        if self._samples is None:
            self._samples = jobs.aside(lambda: {name: sample_of(name) for name in BRUSHES})
        elif self._samples.done() and (samples := self._samples.result()):
            for name in list(samples):
                self.brushes[name].setIcon(plain_icon(samples.pop(name)))

    def show_tool(self) -> None:
        tool = self._canvas.tool
        self.brushes[tool.brush].setChecked(True)
        self.width_slider.setValue(round(NOTCHES * math.log2(tool.size)))
        self.width_slider.setEnabled(tool.brush != "fill")
        self.opacity_slider.setValue(round(20 * tool.opacity))
        self._width.setText(f"Size {tool.size:.0f}")
        self._opacity.setText(f"Opacity {tool.opacity:.0%}")
