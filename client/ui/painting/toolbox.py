"""The canvas with its brushes, colours and keys."""

from collections.abc import Callable

from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QWidget

from ....brushes.catalogue import MEDIA
from ....brushes.tools import PALETTE
from ...painting.stencilling import check_person
from ...studio import Studio
from ..actions import Actions
from ..theme import tool
from .brush_rack import BrushRack, slider
from .canvas import Canvas
from .colours import Colour, Colours
from .pin_bar import PinBar

ONE_UP = 2 ** (1 / 3)
PHOTO_TIP = "Fade the photo in over the paint. Hold V to see it alone."
ONLY_PERSON = "Only the person: keep strokes inside the sitter (M)"
ROOMY = 780
"""Pixels. In less, that button loses its words."""


class Toolbox(QWidget):
    def __init__(
        self, studio: Studio, jobs: Actions, step: Callable[[int], None], save: Callable[[], None]
    ) -> None:
        """`step` undoes for -1, and redoes for 1. The window finds a place for `colours`."""
        super().__init__()
        self._studio, self._jobs = studio, jobs
        self.canvas = canvas = Canvas(studio)
        self._last_paint = "oil"
        self.rack, self.pins = BrushRack(canvas), PinBar(studio, jobs, canvas)
        self.colours = Colours(self._dip, self._pick)
        self.brushes, self.swatches = self.rack.brushes, self.colours.swatches
        self.photo_slider = slider(0, 10, PHOTO_TIP, lambda tenths: canvas.fade_photo(tenths / 10))
        self.photo_slider.setMaximumWidth(110)
        self.only_person = tool("person", ONLY_PERSON, self._keep_to_person)
        self.only_person.setCheckable(True)
        self._arrange(step, save)
        self._bind_keys()
        canvas.tool_changed.connect(self._show_tool)
        canvas.dipped.connect(lambda: self.colours.note(canvas.tool.colour))
        canvas.stepped.connect(step)
        self._show_tool()

    def _arrange(self, step: Callable[[int], None], save: Callable[[], None]) -> None:
        row, grid = QHBoxLayout(), QGridLayout(self)
        row.addWidget(tool("undo", "Undo (Ctrl+Z, or tap with two fingers)", lambda: step(-1)))
        row.addWidget(tool("redo", "Redo (Ctrl+Shift+Z, or three fingers)", lambda: step(1)))
        row.addWidget(tool("save", "Save the painting (Ctrl+S)", save))
        row.addSpacing(12)
        row.addWidget(self.only_person)
        row.addWidget(self.pins)
        row.addStretch()
        row.addWidget(tool("photo", PHOTO_TIP, self._toggle_photo))
        row.addWidget(self.photo_slider, 1)
        fit = "Show it all (2). Scroll to zoom, and hold Space to pan."
        row.addWidget(tool("fit", fit, self.canvas.fit))
        row.setSpacing(3)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addLayout(row, 0, 0, 1, 2)
        grid.addWidget(self.rack, 1, 0)
        grid.addWidget(self.canvas, 1, 1)

    def _bind_keys(self) -> None:
        canvas = self.canvas
        jobs: dict[str, Callable[[], object]] = {
            "B": lambda: canvas.take(brush=self._last_paint),
            "E": lambda: canvas.take(
                brush=self._last_paint if canvas.tool.brush == "eraser" else "eraser"
            ),
            "[": lambda: canvas.resize_brush(canvas.tool.size / ONE_UP),
            "]": lambda: canvas.resize_brush(canvas.tool.size * ONE_UP),
            "M": self.only_person.click,
            "X": self._swap,
            "P I": self._pick,
            "+ = Ctrl++ Ctrl+=": lambda: canvas.zoom(ONE_UP**2),
            "- Ctrl+-": lambda: canvas.zoom(ONE_UP**-2),
            "1": canvas.zoom_to_pixels,
            "2 Ctrl+0": canvas.fit,
        }
        for keys, job in jobs.items():
            for key in keys.split():
                QShortcut(QKeySequence(key), self).activated.connect(job)

    def _keep_to_person(self) -> None:
        self.canvas.only_person = self.only_person.isChecked()
        if self.canvas.only_person and (
            key := self._studio.project.snapshots.get(self.canvas.number or 0)
        ):
            self._jobs.later(lambda: check_person(key.sitters))

    def _toggle_photo(self) -> None:
        self.photo_slider.setValue(0 if self.canvas.photo else 5)
        self.canvas.fade_photo(self.photo_slider.value() / 10)

    def _dip(self, colour: Colour) -> None:
        self.canvas.take(colour=colour, brush=self._last_paint)

    def _swap(self) -> None:
        others = (each for each in self.colours.recent if each != self.canvas.tool.colour)
        self._dip(next(others, PALETTE["White"]))

    def _pick(self) -> None:
        self.canvas.picking = not self.canvas.picking
        self._show_tool()

    def _show_tool(self) -> None:
        held = self.canvas.tool
        self._last_paint = held.brush if held.brush in (*MEDIA, "fill") else self._last_paint
        self.rack.show_tool()
        self.colours.show_colour(held.colour)
        self.colours.picker.setChecked(self.canvas.picking)

    def refresh(self) -> None:
        self.canvas.refresh()
        self.pins.refresh()
        self.only_person.setText("Only the person" if self.width() > ROOMY else "")
        if self._studio.engine_host.settled.is_set():
            self.rack.show_samples(self._jobs)
