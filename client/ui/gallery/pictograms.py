"""Small pictures of what to do. Each is drawn in a box of 100 by 100."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF

Line = list[tuple[float, float]]
Oval = tuple[float, float, float, float]
SHOULDERS: Line = [(20, 92), (26, 76), (42, 70), (58, 70), (74, 76), (80, 92)]
HEAD: Oval = (33, 20, 34, 42)
SHAPES: dict[str, tuple[list[Line], list[Oval], list[Oval]]] = {
    "attract": (
        [
            [(50, 6), (50, 38)],
            [(36, 25), (50, 39), (64, 25)],
            [(12, 74), (12, 88), (88, 88), (88, 74)],
        ],
        [],
        [(20, 52, 60, 26)],
    ),
    "pose": ([SHOULDERS, [(6, 24), (6, 6), (24, 6)], [(76, 6), (94, 6), (94, 24)]], [], [HEAD]),
    "countdown": (
        [[(8, 30), (32, 30), (38, 18), (62, 18), (68, 30), (92, 30), (92, 84), (8, 84), (8, 30)]],
        [],
        [(33, 39, 34, 34)],
    ),
    "print": (
        [
            [(26, 66), (8, 66), (8, 30), (92, 30), (92, 66), (74, 66)],
            [(28, 30), (28, 10), (72, 10), (72, 30)],
            [(26, 52), (74, 52), (74, 94), (26, 94), (26, 52)],
        ],
        [],
        [(41, 62, 18, 22)],
    ),
    "paint": (
        [[(90, 8), (42, 54), (50, 62), (90, 8)], [(8, 92), (30, 88), (60, 93), (90, 86)]],
        [],
        [(20, 56, 26, 24)],
    ),
    "move": (
        [SHOULDERS, [(18, 28), (6, 41), (18, 54)], [(82, 28), (94, 41), (82, 54)]],
        [],
        [HEAD],
    ),
    "sheet": (
        [[(14, 20), (86, 20), (86, 78), (14, 78), (14, 20)]],
        [(3, 52, 18, 12), (79, 52, 18, 12)],
        [(38, 33, 24, 30)],
    ),
    "review": (
        [[(28, 4), (72, 4), (72, 96), (28, 96), (28, 4)], [(44, 86), (56, 86)]],
        [],
        [(39, 30, 22, 28)],
    ),
    "reset": (
        [[(30, 60), (40, 70), (60, 70), (70, 60)]],
        [(6, 6, 88, 88)],
        [(31, 32, 11, 13), (58, 32, 11, 13)],
    ),
    "closed": ([[(50, 22), (50, 50), (70, 62)]], [(6, 6, 88, 88)], []),
    "trouble": (
        [[(50, 8), (95, 90), (5, 90), (50, 8)], [(50, 38), (50, 62)]],
        [],
        [(44, 71, 12, 12)],
    ),
}
"""Lines, outlined ovals, and ovals in the accent's colour."""


def draw_pictogram(painter: QPainter, name: str, box: QRectF, ink: QColor, accent: QColor) -> None:
    lines, outlined, filled = SHAPES[name]
    painter.save()
    painter.translate(box.topLeft())
    painter.scale(box.width() / 100, box.height() / 100)
    painter.setPen(QPen(ink, 5, cap=Qt.PenCapStyle.RoundCap, join=Qt.PenJoinStyle.RoundJoin))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for line in lines:
        painter.drawPolyline(QPolygonF([QPointF(*point) for point in line]))
    for oval in outlined:
        painter.drawEllipse(QRectF(*oval))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(accent)
    for oval in filled:
        painter.drawEllipse(QRectF(*oval))
    painter.restore()


def draw_viewfinder(painter: QPainter, picture: QRectF, colour: QColor) -> None:
    """Corners only, so that nothing lies over the face."""
    unit = min(picture.width(), picture.height()) / 100
    box = picture.adjusted(3 * unit, 3 * unit, -3 * unit, -3 * unit)
    painter.setPen(
        QPen(colour, 0.9 * unit, cap=Qt.PenCapStyle.RoundCap, join=Qt.PenJoinStyle.RoundJoin)
    )
    for x, across in ((box.left(), 9 * unit), (box.right(), -9 * unit)):
        for y, down in ((box.top(), 9 * unit), (box.bottom(), -9 * unit)):
            painter.drawPolyline(
                QPolygonF([QPointF(x + across, y), QPointF(x, y), QPointF(x, y + down)])
            )
