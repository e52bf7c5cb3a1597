"""The foot of a visitor's sheet: the museum's logo and words, and the code of their own page."""

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter

from ....calibration.sheet.layout import FOOTER_MM
from ...config import Branding
from ...gallery.sheets import Footer
from ..views import to_array
from .lettering import WRAP, Look, qr_image, set_size

PER_MM, MARGIN_MM, FOOT_MM = 12, 9, 5
"""Printers leave up to 4.3 mm at an edge, and a QR code has a blank rim of its own."""
At = Qt.AlignmentFlag


def _write(painter: QPainter, box: QRectF, place: At, text: str, millimetres: float) -> None:
    for shrink in (1, 0.85, 0.7, 0.55):
        set_size(painter, shrink * millimetres * PER_MM)
        if painter.boundingRect(box, WRAP, text).height() <= box.height():
            break
    painter.drawText(box, place | At.AlignVCenter | WRAP, text)


def draw_footer(branding: Branding, footer: Footer) -> np.ndarray:
    look, width, height = Look(branding), round(footer.width_mm * PER_MM), FOOTER_MM * PER_MM
    image = QImage(width, height, QImage.Format.Format_RGBX8888)
    image.fill(QColor("white"))
    room, gap = (
        QRectF(MARGIN_MM * PER_MM, 0, width - 2 * MARGIN_MM * PER_MM, height - FOOT_MM * PER_MM),
        4 * PER_MM,
    )
    with QPainter(image) as painter:
        look.letter(painter)
        painter.setPen(QColor("#222222"))
        if footer.link:
            code = qr_image(footer.link)
            side = int(room.height() // code.width()) * code.width()
            painter.drawImage(QRectF(round(room.right() - side), 0, side, side), code)
            caption = QRectF(room.right() - side - 34 * PER_MM, 0, 33 * PER_MM, side)
            _write(painter, caption, At.AlignRight, footer.caption, 3.4)
            room.setRight(caption.left() - gap)
        if look.logo:
            size = (
                look.logo.size()
                .toSizeF()
                .scaled(42 * PER_MM, 15 * PER_MM, Qt.AspectRatioMode.KeepAspectRatio)
            )
            box = QRectF(
                room.left(), room.center().y() - size.height() / 2, size.width(), size.height()
            )
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            if look.logo_is_pale:  # It was made for the screen's ground.
                painter.fillRect(box.adjusted(-PER_MM, -PER_MM, PER_MM, PER_MM), look.ground)
            painter.drawImage(box, look.logo)
            room.setLeft(box.right() + gap)
        _write(painter, room, At.AlignLeft, footer.words, 4.4)
    return to_array(image)[..., :3].copy()
