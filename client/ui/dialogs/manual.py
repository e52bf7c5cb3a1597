"""The manual, which is installed with Wetpaint and needs no network."""

from pathlib import Path

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QTextBrowser, QVBoxLayout, QWidget

from ..theme import button

ROOT = Path(__file__).resolve().parents[3]


class Manual(QDialog):
    def __init__(self, parent: QWidget, page: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Wetpaint's manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(min(900, parent.width()), parent.height())
        self.text, column, row = QTextBrowser(), QVBoxLayout(self), QHBoxLayout()
        self.text.setOpenExternalLinks(True)
        row.addWidget(button("Back", self.text.backward))
        row.addWidget(button("All pages", lambda: self.turn_to("README.md")))
        row.addStretch()
        column.addLayout(row)
        column.addWidget(self.text)
        self.turn_to(page)

    def turn_to(self, page: str) -> None:
        self.text.setSource(QUrl.fromLocalFile(str(ROOT / page)))
