"""The booth's own canvas and palette, for a touch screen and no printer."""

import functools
import threading
from contextlib import suppress
from dataclasses import replace

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPen

from ....brushes.catalogue import MEDIA
from ....brushes.samples import sample_of
from ....brushes.tools import PALETTE, SIZES, Tool
from ....media.errors import WetpaintError
from ....simulator.palettes import PALETTES
from ...painting.easel import Touch
from ...store.snapshots import Snapshot
from ...studio import Studio
from ...texts import Texts
from ..views import to_qimage
from .layout import fitted
from .signage import Signage

WIDTHS = (0.012, 0.035, 0.09)
"""Of the brushes, as shares of the frame's longer side."""
PRESSURE = 0.85
BRUSHES = *MEDIA, "fill", "smudge", "eraser"
WISHES = "undo", "redo", "clear", "start"
ROWS = 3 * 2.6
"""The palette's height, in the layout's units."""


@functools.lru_cache(128)
def _sample(brush: str, colour: tuple[int, int, int]) -> QImage:
    return to_qimage(sample_of(brush, None if colour == PALETTE["White"] else colour))


class FingerPainting:
    """Every tool is a picture, for those who cannot read."""

    def __init__(self, studio: Studio) -> None:
        self._studio = studio
        self.begin()

    def begin(self) -> None:
        """For a new visitor."""
        self._tool, self._width = Tool(), WIDTHS[1]
        self._touch: Touch | None = None
        self._coat = "", -1
        """The medium and the number of the palette that they were last started off in."""

    def _brush(
        self, painter: QPainter, signage: Signage, name: str, box: QRectF, unit: float
    ) -> None:
        signage.button(painter, f"brush {name}", box, "", unit, chosen := name == self._tool.brush)
        inner = box.adjusted(unit / 5, unit / 5, -unit / 5, -unit / 5)
        sign = QRectF(inner.topLeft(), inner.size())
        if self._studio.engine_host.settled.is_set():
            sign.setWidth(0.36 * inner.width())
            sample = _sample(name, self._tool.colour)
            inner.setLeft(sign.right())
            painter.drawImage(fitted(sample.size().toSizeF(), inner), sample)
        signage.symbol(painter, name, sign, chosen)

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

        look = signage.look
        for (name, colour), box in zip(PALETTE.items(), cells(0, len(PALETTE)), strict=True):
            signage.buttons[f"colour {name}"] = box
            chosen = colour == self._tool.colour
            painter.setPen(QPen(look.ink if chosen else look.plate, unit / (5 if chosen else 16)))
            painter.setBrush(QColor(*colour))
            painter.drawRoundedRect(box, unit / 3, unit / 3)
        for name, box in zip(BRUSHES, cells(1, len(BRUSHES)), strict=True):
            self._brush(painter, signage, name, box, unit)
        boxes = cells(2, len(WIDTHS) + len(WISHES) + 1)
        for index, (width, box) in enumerate(zip(WIDTHS, boxes, strict=False)):
            signage.button(painter, f"width {index}", box, "", unit, chosen := width == self._width)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(look.ground if chosen else look.ink)
            painter.drawEllipse(box.center(), radius := (0.18 + 0.3 * index) * unit, radius)
        for name, box in zip(WISHES[:-1], boxes[len(WIDTHS) :], strict=False):
            signage.button(painter, name, box, "", unit, sign=name)
        start = boxes[-2].united(boxes[-1])
        signage.button(painter, "start", start, texts.start_off, 0.75 * unit, sign="start")

    def _start_off(self, number: int) -> None:
        """In the same medium again, it takes the next palette."""
        medium, (last, count) = self._tool.brush if self._tool.brush in MEDIA else "oil", self._coat
        count = (count + 1) % len(PALETTES) if medium == last else max(count, 0)
        with suppress(WetpaintError):  # It is under way, or the visitor has gone.
            self._studio.easel.start_off(number, medium, list(PALETTES)[count])
            self._coat = medium, count

    def choose(self, button: str, number: int) -> None:
        studio, (kind, _, name) = self._studio, button.partition(" ")
        steps = {
            "undo": studio.history.undo,
            "redo": studio.history.redo,
            "clear": functools.partial(studio.easel.clear, number),
        }
        if kind == "colour":
            brush = self._tool.brush if self._tool.brush in (*MEDIA, "fill") else "oil"
            self._tool = Tool(brush, PALETTE[name])
        elif kind == "brush":
            self._tool = replace(self._tool, brush=name)
        elif kind == "width":
            self._width = WIDTHS[int(name)]
        elif kind in steps:
            # By then the visitor may have gone, and the artist's paintings be back in use.
            studio.easel.then(lambda: studio.project.focus == number and steps[kind]())
        elif kind == "start":
            threading.Thread(target=self._start_off, args=[number], daemon=True).start()

    def move(self, key: Snapshot, shares: QPointF, first: bool) -> None:
        """`shares` is a place on the frame, from 0 to 1 each way."""
        width, height = key.document.frame_size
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
