"""The booth's own canvas and palette, for a touch screen and no printer."""

import threading
from contextlib import suppress
from dataclasses import replace

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from ....brushes.tools import BRUSHES, PALETTE, SIZES, Tool
from ....media.errors import WetpaintError
from ....media.paintings.keyframes import Keyframe
from ...painting.easel import Touch
from ...studio import Studio
from ...texts import Texts
from .signage import Signage

WIDTHS = (0.012, 0.035, 0.09)
"""Of the brushes, as shares of the frame's longer side."""
PRESSURE = 0.85
ROWS = 3 * 2.2
"""The palette's height, in the layout's units."""


class FingerPainting:
    def __init__(self, studio: Studio) -> None:
        self._studio = studio
        self.begin()

    def begin(self) -> None:
        """For a new visitor."""
        self._tool, self._width = Tool(), WIDTHS[1]
        self._touch: Touch | None = None

    def draw(
        self, painter: QPainter, signage: Signage, texts: Texts, room: QRectF, unit: float
    ) -> None:
        def cells(row: int, count: int) -> list[QRectF]:
            width, height = room.width() / count, room.height() / 3
            boxes = (
                QRectF(room.left() + n * width, room.top() + row * height, width, height)
                for n in range(count)
            )
            return [box.adjusted(unit / 8, unit / 8, -unit / 8, -unit / 8) for box in boxes]

        for (name, colour), box in zip(PALETTE.items(), cells(0, len(PALETTE)), strict=True):
            signage.buttons[f"colour {name}"] = box
            chosen = colour == self._tool.colour
            painter.setPen(
                QPen(
                    signage.look.ink if chosen else signage.look.plate, unit / (5 if chosen else 16)
                )
            )
            painter.setBrush(QColor(*colour))
            painter.drawRoundedRect(box, unit / 3, unit / 3)
        for name, box in zip(BRUSHES, cells(1, len(BRUSHES)), strict=True):
            signage.button(
                painter,
                f"brush {name}",
                box,
                getattr(texts, name),
                0.75 * unit,
                name == self._tool.brush,
            )
        *widths, undo, start = cells(2, len(WIDTHS) + 2)
        for index, (width, box) in enumerate(zip(WIDTHS, widths, strict=True)):
            signage.button(painter, f"width {index}", box, "", unit, chosen := width == self._width)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(signage.look.ground if chosen else signage.look.ink)
            painter.drawEllipse(box.center(), radius := (0.15 + 0.25 * index) * unit, radius)
        signage.button(painter, "undo", undo, texts.undo, 0.75 * unit)
        signage.button(painter, "start", start, texts.start_off, 0.75 * unit)

    def _start_off(self, number: int) -> None:
        with suppress(WetpaintError):  # There is nothing bare, or the visitor has gone.
            self._studio.easel.start_off(
                number, "oil" if self._tool.brush == "eraser" else self._tool.brush
            )

    def choose(self, button: str, number: int) -> None:
        studio, (kind, _, name) = self._studio, button.partition(" ")
        if kind == "colour":
            brush = "oil" if self._tool.brush == "eraser" else self._tool.brush
            self._tool = Tool(brush, PALETTE[name])
        elif kind == "brush":
            self._tool = replace(self._tool, brush=name)
        elif kind == "width":
            self._width = WIDTHS[int(name)]
        elif kind == "undo":
            studio.easel.then(lambda: studio.history.undo(number))
        elif kind == "start":
            threading.Thread(target=self._start_off, args=[number], daemon=True).start()

    def move(self, key: Keyframe, shares: QPointF, first: bool) -> None:
        """`shares` is a place on the frame, from 0 to 1 each way."""
        height, width = key.mask.shape
        with suppress(WetpaintError):  # The visit has just ended.
            if first:
                size = min(max(self._width * max(width, height), SIZES[0]), SIZES[1])
                self._touch = self._studio.easel.touch(key.number, replace(self._tool, size=size))
            if self._touch:
                self._studio.easel.draw(
                    self._touch, [(shares.x() * width, shares.y() * height, PRESSURE)]
                )

    def lift(self) -> None:
        self._touch = None
