"""Where things lie on the booth's screen. Words and pictures never share a place."""

from typing import NamedTuple

from PyQt6.QtCore import QRectF, QSizeF, Qt

COLUMN, BAND = 0.29, 0.3
"""The words' share of a wide screen's width, and of a tall one's height."""
TOOLS = 0.42
"""The share of a wide screen's width that is not canvas."""
LIVE_SIDE = 7.5
"""In units. Beside the canvas, the live picture is plainly the smaller."""


class Places(NamedTuple):
    unit: float
    """The height of an instruction's letters."""
    header: QRectF
    stage: QRectF
    panel: QRectF


def places_on(page: QRectF) -> Places:
    """They are the same in every state, so that nothing jumps."""
    unit, (width, height) = min(page.width(), page.height()) / 26, (page.width(), page.height())
    if width >= height:
        left = (1 - COLUMN) * width + unit
        header = QRectF(left, unit, width - left - unit, 2.4 * unit)
        panel = QRectF(
            left, header.bottom() + unit, header.width(), height - header.bottom() - 2 * unit
        )
        return Places(unit, header, QRectF(0, 0, left - unit, height), panel)
    header, top = QRectF(unit, unit, width - 2 * unit, 2.4 * unit), (1 - BAND) * height
    stage = QRectF(0, header.bottom() + unit, width, top - header.bottom() - 2 * unit)
    return Places(unit, header, stage, QRectF(unit, top, header.width(), height - top - unit))


def fitted(size: QSizeF, room: QRectF) -> QRectF:
    box = QRectF(room.topLeft(), size.scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio))
    box.moveCenter(room.center())
    return QRectF(box.toRect())


def paired(size: QSizeF, room: QRectF, gap: float) -> tuple[QRectF, QRectF]:
    """Two pictures of one shape, side by side or one above the other, whichever is larger."""
    ways = [
        (size.scaled(share, Qt.AspectRatioMode.KeepAspectRatio), across, 1 - across)
        for across, share in (
            (1, QSizeF((room.width() - gap) / 2, room.height())),
            (0, QSizeF(room.width(), (room.height() - gap) / 2)),
        )
    ]
    each, across, down = max(ways, key=lambda way: way[0].width())
    box, x, y = (
        QRectF(room.topLeft(), each),
        across * (each.width() + gap) / 2,
        down * (each.height() + gap) / 2,
    )
    box.moveCenter(room.center())
    return QRectF(box.translated(-x, -y).toRect()), QRectF(box.translated(x, y).toRect())


def places_to_paint(page: QRectF, rows: float) -> tuple[Places, QRectF, QRectF]:
    """With the places of a palette so many units high, and of the live picture.

    The canvas has the stage. On a tall screen it lies low enough for a child.
    """
    unit = places_on(page).unit
    gap = unit / 2
    whole = page.adjusted(gap, 0, -gap, -gap)
    wide = page.width() >= page.height()
    column = whole.adjusted((1 - TOOLS) * whole.width() * wide, 0, 0, 0)
    header = QRectF(column.left(), 0, column.width(), 2.1 * unit)
    palette = column.adjusted(0, column.height() - rows * unit, 0, 0)
    band = column.adjusted(0, header.bottom() + 0.8 * unit, 0, 0)
    if wide:
        band.setBottom(palette.top() - gap)
        canvas = QRectF(gap, gap, column.left() - 2 * gap, whole.height() - gap)
    else:
        band.setHeight(LIVE_SIDE * unit)
        canvas = QRectF(gap, band.bottom() + gap, whole.width(), 0)
        canvas.setBottom(palette.top() - gap)
    width = min(LIVE_SIDE * unit, 0.4 * band.width())
    live = QRectF(band.left(), band.top(), width, min(band.height(), 1.25 * width))
    return Places(unit, header, canvas, band.adjusted(width + gap, 0, 0, 0)), palette, live
