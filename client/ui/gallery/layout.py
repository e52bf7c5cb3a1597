"""Where things lie on the booth's screen. Words and pictures never share a place."""

from typing import NamedTuple

from PyQt6.QtCore import QRectF, QSizeF, Qt

COLUMN, BAND = 0.29, 0.3
"""The words' share of a wide screen's width, and of a tall one's height."""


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


def places_to_paint(page: QRectF, frame: QSizeF, rows: float) -> tuple[Places, QRectF, QRectF]:
    """With the places of a palette so many units high, and of the live picture.

    That is as large as the canvas, which has the stage.
    """
    unit, (width, height) = places_on(page).unit, (page.width(), page.height())
    if width >= height:
        top, left = height - (rows + 0.5) * unit, (1 - COLUMN) * width
        palette = QRectF(unit / 2, top, left - unit / 2, rows * unit)
        header = QRectF(unit / 2, 0, width - unit, 2.1 * unit)
        panel = QRectF(left + unit / 2, top, width - left - unit, rows * unit)
        room = QRectF(unit / 2, header.bottom() + 0.7 * unit, width - unit, 0)
        room.setBottom(top - unit / 3)
    else:
        header = QRectF(unit / 2, 0, width - unit, 2.1 * unit)
        panel = QRectF(unit, height - 6 * unit, width - 2 * unit, 5.5 * unit)
        palette = QRectF(unit / 2, panel.top() - (rows + 0.3) * unit, width - unit, rows * unit)
        room = QRectF(0, header.bottom() + 0.7 * unit, width, 0)
        room.setBottom(palette.top() - unit / 3)
    canvas, live = paired(frame, room, unit / 3)
    if canvas.top() < live.top():  # The canvas must be within a child's reach.
        canvas, live = live, canvas
    return Places(unit, header, canvas, panel), palette, live
