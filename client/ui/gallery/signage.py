"""Drawing a prompt over the picture, in the gallery's own look. All text is plain."""

import functools
from pathlib import Path

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QFontDatabase, QImage, QPainter

from ....media.errors import WetpaintError
from ...config import Branding
from ...gallery.prompts import Prompt
from ...phone.addresses import qr_code
from ..views import draw_caption, to_qimage
from .pictograms import draw_face_outline, draw_pictogram

At = Qt.AlignmentFlag
WRAP = Qt.TextFlag.TextWordWrap


def _family(font: str) -> str:
    if Path(font).suffix.lower() not in (".ttf", ".otf", ".ttc"):
        return font
    if (number := QFontDatabase.addApplicationFont(font)) < 0:
        raise WetpaintError(f"Cannot read the font {font}: check look.font in the configuration.")
    return QFontDatabase.applicationFontFamilies(number)[0]


@functools.lru_cache(4)
def _code(text: str) -> QImage:
    return to_qimage(qr_code(text))


class Signage:
    def __init__(self, look: Branding) -> None:
        self.ground, self._ink, self._accent = map(
            QColor, (look.background, look.text, look.accent)
        )
        self._plate = QColor(self.ground)
        self._plate.setAlpha(215)
        self._family, self._logo = _family(look.font), QImage(look.logo) if look.logo else None
        if self._logo is not None and self._logo.isNull():
            raise WetpaintError(f"Cannot read the logo {look.logo}: give a PNG or JPEG picture.")
        self.buttons: dict[str, QRectF] = {}
        """Where the last drawing put what can be touched."""

    @staticmethod
    def column(prompt: Prompt, page: QRectF) -> float:
        """How much of the page's right side the QR codes take."""
        return min(0.3 * page.width(), 0.36 * page.height()) * bool(prompt.codes)

    def _set_size(self, painter: QPainter, size: float) -> None:
        font = painter.font()
        font.setPixelSize(max(1, round(size)))
        painter.setFont(font)

    def _instruction(self, painter: QPainter, prompt: Prompt, page: QRectF, unit: float) -> float:
        """Returns its top."""
        if not prompt.text:
            return page.bottom()
        room = QRectF(0, 0, page.width() - 4.4 * unit, page.height())
        self._set_size(painter, unit)
        words = painter.boundingRect(room, WRAP, prompt.text)
        self._set_size(painter, 0.55 * unit)
        small = (
            painter.boundingRect(room, WRAP, prompt.small_print) if prompt.small_print else QRectF()
        )
        width, tall = max(words.width(), small.width()) + 1, words.height() + small.height()
        plate = QRectF(0, 0, width + 4.4 * unit, max(tall, 2.4 * unit) + unit)
        plate.moveCenter(page.center())
        plate.moveBottom(page.bottom())
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self._plate)
        painter.drawRoundedRect(plate, unit / 3, unit / 3)
        icon = QRectF(
            plate.left() + 0.6 * unit, plate.center().y() - 1.2 * unit, 2.4 * unit, 2.4 * unit
        )
        draw_pictogram(painter, prompt.picture, icon, self._ink, self._accent)
        box = QRectF(icon.right() + 0.7 * unit, plate.center().y() - tall / 2, width, tall)
        painter.setPen(self._ink)
        painter.drawText(box, At.AlignBottom | WRAP, prompt.small_print)
        self._set_size(painter, unit)
        painter.drawText(box, At.AlignTop | WRAP, prompt.text)
        return plate.top()

    def _codes(self, painter: QPainter, prompt: Prompt, column: QRectF, unit: float) -> None:
        share = column.height() / len(prompt.codes)
        for index, (text, caption) in enumerate(prompt.codes):
            image = _code(text)
            zoom = max(1, int(min(column.width(), share - 2.2 * unit) / image.width()))
            side = zoom * image.width()
            top = column.top() + index * share + (share - side - 1.8 * unit) / 2
            box = QRectF(round(column.center().x() - side / 2), round(top), side, side)
            painter.drawImage(box, image)
            self._set_size(painter, 0.65 * unit)
            painter.setPen(self._ink)
            below = QRectF(column.left(), box.bottom() + 0.2 * unit, column.width(), 2 * unit)
            painter.drawText(below, At.AlignHCenter | WRAP, caption)

    def draw(self, painter: QPainter, prompt: Prompt, page: QRectF, picture: QRectF) -> None:
        unit, column, font = (
            min(page.width(), page.height()) / 22,
            self.column(prompt, page),
            painter.font(),
        )
        if self._family:
            font.setFamily(self._family)
            painter.setFont(font)
        if prompt.codes:
            self._codes(
                painter,
                prompt,
                QRectF(
                    page.width() - column, 2 * unit, column - unit / 2, page.height() - 2.5 * unit
                ),
                unit,
            )
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )
        if prompt.outline:
            draw_face_outline(painter, picture, self._accent)
        if prompt.time_left is not None:
            painter.fillRect(QRectF(0, 0, prompt.time_left * page.width(), unit / 3), self._accent)
        inner = page.adjusted(unit, unit, -unit, -unit / 2)
        if self._logo:
            size = (
                self._logo.size()
                .toSizeF()
                .scaled(7 * unit, 2.5 * unit, Qt.AspectRatioMode.KeepAspectRatio)
            )
            painter.drawImage(QRectF(inner.topLeft(), size), self._logo)
        corner, beside = At.AlignRight | At.AlignTop, inner.adjusted(0, 0, -column, 0)
        top, self.buttons = self._instruction(painter, prompt, beside, unit), {}
        if prompt.sign:
            draw_caption(painter, inner, corner, f"● {prompt.sign}", unit, QColor(210, 20, 20))
        elif prompt.language:
            self.buttons["language"] = draw_caption(
                painter, inner, corner, prompt.language, 0.7 * unit, self._plate, self._ink
            )
        numeral = inner.adjusted(0, 4 * unit, -2.5 * unit, 0)
        draw_caption(painter, numeral, corner, prompt.numeral, 5 * unit, self._plate, self._accent)
        if prompt.consent:
            beside.setBottom(top - 0.7 * unit)
            colours = (self._accent, self.ground) if prompt.agreed else (self._plate, self._ink)
            text = f"{'☑' if prompt.agreed else '☐'}  {prompt.consent}"
            self.buttons["agree"] = draw_caption(
                painter, beside, At.AlignHCenter | At.AlignBottom, text, 0.8 * unit, *colours
            )
