"""The booth's own canvas and palette, for a touch screen and no printer."""

import functools
import threading
from contextlib import suppress
from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPen

from ....brushes.catalogue import MEDIA
from ....brushes.samples import sample_of
from ....brushes.tools import PALETTE, SIZES, Tool
from ....media.errors import WetpaintError
from ....media.pictures.shapes import Crop
from ....simulator.palettes import PALETTES, preview
from ...painting.easel import Touch
from ...store.snapshots import Snapshot
from ...studio import Studio
from ...texts import Texts
from ..views import to_qimage
from .layout import fitted
from .signage import Signage

WIDTHS = (0.015, 0.05, 0.14)
"""Of the brushes, as shares of the canvas's longer side."""
PRESSURE = 0.85
BRUSHES = *MEDIA, "fill", "smudge", "eraser"
WISHES = "undo", "redo", "clear"
ROW = 2.15
COAT_ROW = 3.0
ROWS = 5 * ROW + COAT_ROW
"""The palette's height, in the layout's units."""
SWATCH_SIDE = 128


@functools.lru_cache(128)
def _sample(brush: str, colour: tuple[int, int, int]) -> QImage:
    return to_qimage(sample_of(brush, None if colour == PALETTE["White"] else colour))


def _cells(room: QRectF, count: int, rows: int, unit: float) -> list[QRectF]:
    """Each row is filled from edge to edge."""
    height = room.height() / rows
    boxes = []
    for row, places in enumerate(np.array_split(np.arange(count), rows)):
        width = room.width() / len(places)
        top = room.top() + row * height
        boxes += [QRectF(room.left() + n * width, top, width, height) for n in range(len(places))]
    return [box.adjusted(unit / 8, unit / 8, -unit / 8, -unit / 8) for box in boxes]


class FingerPainting:
    """Every tool is a picture, for those who cannot read."""

    def __init__(self, studio: Studio) -> None:
        self._studio = studio
        self.begin()

    def begin(self) -> None:
        """For a new visitor."""
        self._tool, self._width = Tool(), WIDTHS[1]
        self._touch: Touch | None = None
        self._swatches: tuple[np.ndarray, dict[str, QImage]] | None = None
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

    def _swatches_of(self, face: np.ndarray) -> dict[str, QImage]:
        if not (self._swatches and self._swatches[0] is face):
            made = {name: to_qimage(preview(face, name, SWATCH_SIDE)) for name in PALETTES}
            self._swatches = face, made
        return self._swatches[1]

    def _draw_coats(
        self, painter: QPainter, signage: Signage, texts: Texts, room: QRectF, unit: float,
        face: np.ndarray,
    ) -> None:  # fmt: skip
        boxes = _cells(room, len(PALETTES) + 2, 1, unit)
        start = boxes[0].united(boxes[1])
        signage.button(painter, "start", start, texts.start_off, 0.75 * unit, sign="start")
        swatches = self._swatches_of(face).items()
        for place, ((name, picture), box) in enumerate(zip(swatches, boxes[2:], strict=True)):
            signage.tile(painter, f"palette {name}", box, picture, unit, place == self._coat[1])

    def draw(
        self, painter: QPainter, signage: Signage, texts: Texts, room: QRectF, unit: float,
        face: np.ndarray,
    ) -> None:  # fmt: skip
        """The `face` is shown in each of the first coat's palettes."""

        def rows(first: int, count: int) -> QRectF:
            return QRectF(
                room.left(), room.top() + first * ROW * unit, room.width(), count * ROW * unit
            )

        look = signage.look
        boxes = _cells(rows(0, 2), len(PALETTE), 2, unit)
        for (name, colour), box in zip(PALETTE.items(), boxes, strict=True):
            signage.buttons[f"colour {name}"] = box
            chosen = colour == self._tool.colour
            painter.setPen(QPen(look.ink if chosen else look.plate, unit / (5 if chosen else 16)))
            painter.setBrush(QColor(*colour))
            painter.drawRoundedRect(box, unit / 3, unit / 3)
        for name, box in zip(BRUSHES, _cells(rows(2, 2), len(BRUSHES), 2, unit), strict=True):
            self._brush(painter, signage, name, box, unit)
        boxes = _cells(rows(4, 1), len(WIDTHS) + len(WISHES), 1, unit)
        for index, (width, box) in enumerate(zip(WIDTHS, boxes, strict=False)):
            signage.button(painter, f"width {index}", box, "", unit, chosen := width == self._width)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(look.ground if chosen else look.ink)
            painter.drawEllipse(box.center(), radius := (0.18 + 0.27 * index) * unit, radius)
        for name, box in zip(WISHES, boxes[len(WIDTHS) :], strict=True):
            signage.button(painter, name, box, "", unit, sign=name)
        (coats := rows(5, 1)).setHeight(COAT_ROW * unit)
        self._draw_coats(painter, signage, texts, coats, unit, face)

    def _start_off(self, number: int, palette: str) -> None:
        """With no `palette`, the same medium again takes the next."""
        medium = self._tool.brush if self._tool.brush in MEDIA else "oil"
        last, place = self._coat
        place = (place + 1) % len(PALETTES) if medium == last else max(place, 0)
        palette = palette or list(PALETTES)[place]
        if not self._studio.easel.laying_in:
            self._coat = medium, list(PALETTES).index(palette)
            with suppress(WetpaintError):  # The visitor has gone.
                self._studio.easel.start_off(number, medium, palette)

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
        elif kind in ("start", "palette"):
            threading.Thread(target=self._start_off, args=[number, name], daemon=True).start()

    def move(self, key: Snapshot, shares: QPointF, first: bool, crop: Crop) -> None:
        """`shares` is a place on the `crop` of the frame, from 0 to 1 each way."""
        width, height = key.document.frame_size
        with suppress(WetpaintError):  # The visit has just ended.
            if first:
                size = min(
                    max(self._width * max(crop.width * width, crop.height * height), SIZES[0]),
                    SIZES[1],
                )
                self._touch = self._studio.easel.touch(key.number, replace(self._tool, size=size))
            if self._touch:
                x = (crop.left + shares.x() * crop.width) * width
                y = (crop.top + shares.y() * crop.height) * height
                self._studio.easel.draw(self._touch, [(x, y, PRESSURE)])

    def lift(self) -> None:
        self._touch = None
