"""The canvas with its brushes, colours and keys."""

import math
from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QKeySequence, QShortcut
from PyQt6.QtWidgets import (
    QButtonGroup,
    QColorDialog,
    QHBoxLayout,
    QPushButton,
    QSlider,
    QVBoxLayout,
    QWidget,
)  # fmt: skip

from ....brushes.tools import BRUSHES, PALETTE, SIZES
from ...studio import Studio
from ..theme import TEXT, button, label
from .canvas import Canvas

NOTCHES = 8
"""Of the size slider, to each doubling."""
ONE_UP = 2 ** (1 / 3)


def _swatch(widget: QPushButton, colour: tuple[int, int, int], chosen: bool) -> None:
    rim = f"2px solid {TEXT}" if chosen else "1px solid #55575d"
    widget.setStyleSheet(f"background: {QColor(*colour).name()}; border: {rim}; padding: 0")


class Toolbox(QWidget):
    def __init__(self, studio: Studio, step: Callable[[int], None]) -> None:
        """`step` undoes for -1, and redoes for 1."""
        super().__init__()
        self.canvas = canvas = Canvas(studio)
        self._before_eraser, self._colours = "oil", [PALETTE["White"], canvas.tool.colour]
        self.brushes = {
            name: self._tool(name.capitalize(), lambda name=name: canvas.take(brush=name))
            for name in BRUSHES
        }
        group = QButtonGroup(self)
        for each in self.brushes.values():
            each.setCheckable(True)
            group.addButton(each)
        self.swatches = {
            name: self._tool("", lambda name=name: self._dip(PALETTE[name]), name)
            for name in PALETTE
        }
        self.mixer = self._tool("", self._choose_colour, "Any colour…")
        self.picker = self._tool(
            "Pick", self._pick, "Take a colour from the picture (Ctrl or Alt and click)"
        )
        self.picker.setCheckable(True)
        self.width_slider, self._width = QSlider(Qt.Orientation.Horizontal), label(role="quiet")
        self.width_slider.setRange(0, int(NOTCHES * math.log2(SIZES[1])))
        self.width_slider.setToolTip("Size ([ and ], or Shift and drag)")
        self.width_slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.width_slider.actionTriggered.connect(self._slide)
        self._width.setFixedWidth(44)
        self._arrange(step)
        self._bind_keys()
        canvas.tool_changed.connect(self._show_tool)
        canvas.stepped.connect(step)
        self._show_tool()

    def _tool(self, text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
        made = button(text, action)
        made.setObjectName("tool")
        made.setToolTip(tip)
        made.setAccessibleName(text or tip)
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Space pans, and must press nothing.
        return made

    def _arrange(self, step: Callable[[int], None]) -> None:
        top, colours, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for widget in self.brushes.values():
            top.addWidget(widget)
        top.addWidget(self.width_slider, 1)
        top.addWidget(self._width)
        self.mixer.setFixedSize(40, 30)
        colours.addWidget(self.mixer)
        colours.addWidget(self.picker)
        for widget in self.swatches.values():
            widget.setFixedHeight(30)
            widget.setMinimumWidth(10)
            colours.addWidget(widget, 1)
        colours.addWidget(
            self._tool(
                "Fit", self.canvas.fit, "Show it all (2). Scroll to zoom, and hold Space to pan."
            )
        )
        colours.addWidget(self._tool("Undo", lambda: step(-1), "Ctrl+Z, or tap with two fingers"))
        colours.addWidget(
            self._tool("Redo", lambda: step(1), "Ctrl+Shift+Z, or tap with three fingers")
        )
        for layout in (top, colours):
            layout.setSpacing(3)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        column.addWidget(self.canvas, 1)
        column.addLayout(colours)

    def _bind_keys(self) -> None:
        canvas = self.canvas
        jobs: dict[str, Callable[[], object]] = {
            "B": lambda: canvas.take(brush=self._before_eraser),
            "E": lambda: canvas.take(
                brush=self._before_eraser if canvas.tool.brush == "eraser" else "eraser"
            ),
            "[": lambda: canvas.resize_brush(canvas.tool.size / ONE_UP),
            "]": lambda: canvas.resize_brush(canvas.tool.size * ONE_UP),
            "X": lambda: self._dip(self._colours[0]),
            "P I": self._pick,
            "C": self._choose_colour,
            "+ = Ctrl++ Ctrl+=": lambda: canvas.zoom(ONE_UP**2),
            "- Ctrl+-": lambda: canvas.zoom(ONE_UP**-2),
            "1": canvas.zoom_to_pixels,
            "2 Ctrl+0": canvas.fit,
        }
        for keys, job in jobs.items():
            for key in keys.split():
                QShortcut(QKeySequence(key), self).activated.connect(job)

    def _slide(self) -> None:
        self.canvas.resize_brush(2 ** (self.width_slider.sliderPosition() / NOTCHES))

    def _dip(self, colour: tuple[int, int, int]) -> None:
        self.canvas.take(colour=colour, brush=self._before_eraser)

    def _pick(self) -> None:
        self.canvas.picking = not self.canvas.picking
        self._show_tool()

    def _choose_colour(self) -> None:
        if (
            found := QColorDialog.getColor(QColor(*self.canvas.tool.colour), self.window())
        ).isValid():
            self._dip((found.red(), found.green(), found.blue()))

    def _show_tool(self) -> None:
        tool = self.canvas.tool
        self._before_eraser = self._before_eraser if tool.brush == "eraser" else tool.brush
        self._colours = (
            self._colours if tool.colour == self._colours[1] else [self._colours[1], tool.colour]
        )
        self.brushes[tool.brush].setChecked(True)
        self.picker.setChecked(self.canvas.picking)
        self.width_slider.setValue(round(NOTCHES * math.log2(tool.size)))
        self._width.setText(f"{tool.size:.0f} px")
        _swatch(self.mixer, tool.colour, True)
        for name, widget in self.swatches.items():
            _swatch(widget, PALETTE[name], PALETTE[name] == tool.colour)
