"""What the user is told. It floats over the work, so that nothing moves under the pointer."""

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QLabel, QWidget

from .theme import restyle

MARGIN = 12


class Banner(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("notice")
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def say(self, sentences: list[str], over: QWidget) -> None:
        """Along the top of a widget. With any fault among them, all are shown as faults."""
        self.setText("\n".join(sentences))
        self.setVisible(bool(sentences))
        if sentences and (parent := self.parentWidget()):
            restyle(self, "kind", type(sentences[-1]).__name__)
            corner, width = over.mapTo(parent, QPoint(MARGIN, MARGIN)), over.width() - 2 * MARGIN
            self.setGeometry(corner.x(), corner.y(), width, self.heightForWidth(width))
            self.raise_()
