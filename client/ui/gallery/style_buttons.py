"""The booth's choice of styles: the visitor in each, to be touched."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QPainter, QPainterPath, QPen

from ...gallery.style_offer import StyleOffer
from ...styles.previews import Previews
from ..views import to_qimage
from .signage import Signage

SIDE = 4.2
"""In the layout's units, while there is room."""
PREFIX = "style "


def draw_styles(
    painter: QPainter, signage: Signage, offer: StyleOffer, previews: Previews, room: QRectF,
    unit: float,
) -> None:  # fmt: skip
    """In a row along the foot of the `room`."""
    count = len(offer.styles)
    side = min(SIDE * unit, room.width() / count, room.height() / 3.5)
    left = room.center().x() - count * side / 2
    for place, style in enumerate(offer.styles):
        cell = QRectF(left + place * side, room.bottom() - side, side, side)
        signage.buttons[f"{PREFIX}{place}"] = cell
        box = cell.adjusted(unit / 5, unit / 5, -unit / 5, -unit / 5)
        outline = QPainterPath()
        outline.addRoundedRect(box, unit / 3, unit / 3)
        painter.fillPath(outline, signage.look.plate)
        if (picture := previews.of(style)) is not None:
            height, width = picture.shape[:2]
            square = min(width, height)
            middle = QRectF((width - square) / 2, (height - square) / 3, square, square)
            painter.setClipPath(outline)
            painter.drawImage(box, to_qimage(picture), middle)
            painter.setClipping(False)
        marked = style is offer.marked
        look = signage.look
        painter.setPen(QPen(look.accent if marked else look.plate, unit / (4 if marked else 10)))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(outline)
