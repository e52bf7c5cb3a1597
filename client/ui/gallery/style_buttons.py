"""The booth's choice of styles: the visitor in each, to be touched."""

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter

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
    side = min(SIDE * unit, room.width() / count, room.height())
    left = room.center().x() - count * side / 2
    for place, style in enumerate(offer.styles):
        cell = QRectF(left + place * side, room.bottom() - side, side, side)
        box = cell.adjusted(unit / 6, unit / 6, -unit / 6, -unit / 6)
        picture = None if (preview := previews.of(style)) is None else to_qimage(preview)
        signage.tile(painter, f"{PREFIX}{place}", box, picture, unit, style is offer.marked)
