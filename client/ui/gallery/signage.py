"""Drawing a prompt beside the picture, in the gallery's own look. All text is plain."""

import functools
from collections.abc import Callable

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from ...config import Branding
from ...gallery.prompts import Prompt
from ...symbols import symbol
from ..views import draw_caption
from .layout import Places, fitted
from .lettering import WRAP, Look, qr_image, set_size
from .pictograms import draw_pictogram

At = Qt.AlignmentFlag
Block = tuple[float, Callable[[QRectF], object]]
"""Its height, and what draws it."""
SHRINKING = (1.15, 1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4)
"""Long words are set smaller until they fit."""
RECORDING = QColor(210, 20, 20)
SIGNS = {"retake": "retake", "new photo": "retake", "keep painting": "paint"}
SYMBOL_SIDE = 128


@functools.cache
def _symbol_image(name: str, colour: tuple[int, int, int]) -> QImage:
    data = symbol(name, SYMBOL_SIDE, colour).tobytes()
    return QImage(data, SYMBOL_SIDE, SYMBOL_SIDE, QImage.Format.Format_RGBA8888).copy()


class Signage:
    def __init__(self, look: Branding) -> None:
        self.look = Look(look)
        self.buttons: dict[str, QRectF] = {}
        """Where the last drawing put what can be touched."""
        self.terse = False
        """Whether pictograms are left out, for want of room."""

    def button(
        self, painter: QPainter, name: str, box: QRectF, text: str, size: float, main: bool = False,
        sign: str = "",
    ) -> None:  # fmt: skip
        """With a `sign`, that symbol stands before the text, or in its place."""
        look, self.buttons[name] = self.look, box
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(look.accent if main else look.plate)
        painter.drawRoundedRect(box, size / 2, size / 2)
        inner, ink = box.adjusted(size / 4, 0, -size / 4, 0), look.ground if main else look.ink
        if sign:
            place = QRectF(
                inner.left(), box.top(), min(box.height(), inner.width() / 3), box.height()
            )
            self.symbol(painter, sign, place if text else box, main)
            inner.setLeft(place.right())
        for shrink in SHRINKING[1:]:
            set_size(painter, shrink * size)
            needed = painter.boundingRect(inner, WRAP, text)
            if needed.width() <= inner.width() + 1 and needed.height() <= inner.height():
                break
        painter.setPen(ink)
        painter.drawText(inner, At.AlignCenter | WRAP, text)

    def tile(
        self, painter: QPainter, name: str, box: QRectF, picture: QImage | None, unit: float,
        marked: bool,
    ) -> None:  # fmt: skip
        """A button that a picture fills."""
        self.buttons[name] = box
        outline = QPainterPath()
        outline.addRoundedRect(box, unit / 3, unit / 3)
        painter.fillPath(outline, self.look.plate)
        if picture:
            part = fitted(box.size(), QRectF(picture.rect()))
            part.moveTop(part.top() * 2 / 3)  # Where a face is.
            painter.setClipPath(outline)
            painter.drawImage(box, picture, part)
            painter.setClipping(False)
        colour = self.look.accent if marked else self.look.plate
        painter.strokePath(outline, QPen(colour, unit / (4 if marked else 10)))

    def caption(self, painter: QPainter, box: QRectF, text: str, size: float, main: bool) -> None:
        """It names the picture in the `box`."""
        look = self.look
        ground, ink = (look.accent, look.ground) if main else (look.ground, look.ink)
        painter.setPen(QPen(ground, size / 4))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)
        place = At.AlignLeft | (At.AlignTop if main else At.AlignBottom)
        inner = box.adjusted(size / 2, size / 3, -size / 2, -size / 3)
        draw_caption(painter, inner, place, text, size, ground, ink)

    def symbol(self, painter: QPainter, name: str, room: QRectF, on_accent: bool) -> None:
        ink, side = (
            self.look.ground if on_accent else self.look.ink,
            min(room.width(), 0.72 * room.height()),
        )
        (place := QRectF(0, 0, side, side)).moveCenter(room.center())
        painter.drawImage(place, _symbol_image(name, (ink.red(), ink.green(), ink.blue())))

    def _words(
        self, painter: QPainter, text: str, size: float, width: float, colour: QColor
    ) -> Block:
        set_size(painter, size)
        needed = painter.boundingRect(QRectF(0, 0, width, 1e5), WRAP, text)

        def draw(box: QRectF) -> None:
            set_size(painter, size)
            painter.setPen(colour)
            painter.drawText(box, At.AlignCenter | WRAP, text)

        return needed.height() if needed.width() <= width + 1 else 1e5, draw

    def _codes(self, painter: QPainter, prompt: Prompt, width: float, unit: float) -> Block:
        share = width / len(prompt.codes)
        side = min(share - unit / 2, 9 * unit)
        captions = [
            self._words(painter, text, 0.6 * unit, share, self.look.ink) for _, text in prompt.codes
        ]
        below = max(height for height, _ in captions) + unit / 4

        def draw(box: QRectF) -> None:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
            for index, ((text, _), (_, caption)) in enumerate(
                zip(prompt.codes, captions, strict=True)
            ):
                image, left = qr_image(text), box.left() + index * share
                whole = max(1, int(side / image.width())) * image.width()
                place = QRectF(
                    round(left + (share - whole) / 2), round(box.top() + side - whole), whole, whole
                )
                painter.drawImage(place, image)
                caption(QRectF(left, box.top() + side, share, below))

        return side + below, draw

    def _row(
        self, painter: QPainter, buttons: list[tuple[str, str, bool, str]], unit: float
    ) -> Block:
        def draw(box: QRectF) -> None:
            width = min((box.width() + unit / 2) / len(buttons), 13 * unit)
            left = box.center().x() - (len(buttons) * width - unit / 2) / 2
            for index, (name, text, main, sign) in enumerate(buttons):
                place = QRectF(left + index * width, box.top(), width - unit / 2, box.height())
                self.button(painter, name, place, text, 0.75 * unit, main, sign)

        return 2.3 * unit, draw

    def _blocks(self, painter: QPainter, prompt: Prompt, width: float, unit: float) -> list[Block]:
        look, blocks = self.look, list[Block]()

        def pictogram(box: QRectF) -> None:
            draw_pictogram(
                painter,
                prompt.picture,
                fitted(QRectF(0, 0, 1, 1).size(), box),
                look.ink,
                look.accent,
            )

        if prompt.numeral:
            blocks.append(self._words(painter, prompt.numeral, 6 * unit, width, look.accent))
        elif prompt.picture and not (prompt.codes or self.terse):
            blocks.append((3.6 * unit, pictogram))
        if prompt.text:
            blocks.append(self._words(painter, prompt.text, unit, width, look.ink))
        if prompt.consent:
            consent = f"{'☑' if prompt.agreed else '☐'}  {prompt.consent}"
            blocks.append(self._row(painter, [("agree", consent, prompt.agreed, "")], unit))
        signs = (
            SIGNS
            | {"press": prompt.press_sign}
            | ({"retake": "record"} if len(prompt.buttons) > 2 else {})
        )
        buttons = [(wish, title, wish == "press", signs[wish]) for wish, title in prompt.buttons]
        blocks += [self._row(painter, buttons[n : n + 2], unit) for n in range(0, len(buttons), 2)]
        if prompt.small_print:
            blocks.append(self._words(painter, prompt.small_print, 0.55 * unit, width, look.ink))
        return blocks

    def _stack(self, blocks_for: Callable[[float], list[Block]], room: QRectF, unit: float) -> None:
        def height(blocks: list[Block], size: float) -> float:
            return sum(each + 0.7 * size for each, _ in blocks) - 0.7 * size

        sizes = [shrink * unit for shrink in SHRINKING]
        size = next(
            (size for size in sizes if height(blocks_for(size), size) <= room.height()), sizes[-1]
        )
        blocks = [
            (min(each, room.height() / 2), draw) if each > room.height() else (each, draw)
            for each, draw in blocks_for(size)
        ]
        top = room.center().y() - height(blocks, size) / 2
        for each, draw in blocks:
            draw(QRectF(room.left(), top, room.width(), each))
            top += each + 0.7 * size

    def _header(self, painter: QPainter, prompt: Prompt, room: QRectF, unit: float) -> None:
        corner = QRectF(room.right() - 5.4 * unit, room.top() + 0.3 * unit, 5.4 * unit, 1.8 * unit)
        if logo := self.look.logo:
            box = fitted(logo.size().toSizeF(), room.adjusted(0, 0, -6 * unit, 0))
            box.moveLeft(room.left())
            painter.drawImage(box, logo)
        if prompt.sign:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(RECORDING)
            painter.drawRoundedRect(corner, unit / 3, unit / 3)
            self._words(painter, f"● {prompt.sign}", 0.7 * unit, corner.width(), QColor("white"))[
                1
            ](corner)
        elif prompt.language:
            self.button(painter, "language", corner, prompt.language, 0.7 * unit)

    def draw(self, painter: QPainter, prompt: Prompt, places: Places) -> None:
        unit, panel, self.buttons = places.unit, places.panel, {}
        self.look.letter(painter)
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )
        self._header(painter, prompt, places.header, unit)
        if prompt.codes and panel.width() > panel.height():
            half = panel.adjusted(0, 0, -(panel.width() + unit) / 2, 0)
            self._stack(lambda size: [self._codes(painter, prompt, half.width(), size)], half, unit)
            panel = half.translated(half.width() + unit, 0)
        above = bool(prompt.codes) and panel is places.panel

        def blocks_for(size: float) -> list[Block]:
            codes = [self._codes(painter, prompt, panel.width(), size)] if above else []
            return codes + self._blocks(painter, prompt, panel.width(), size)

        self._stack(blocks_for, panel, unit)
