"""Asking how a style is to be saved."""

from PyQt6.QtWidgets import QCheckBox, QDialog, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from ...store.styles import LONGEST_NAME, StoredStyle
from ...styles.library import in_library
from ...styles.style_file import HOLDS_A_PHOTO
from ..theme import button, label

KEEP, REPLACE = "Keep in my library", "Replace the one in my library"


class SaveStyleDialog(QDialog):
    def __init__(self, parent: QWidget, style: StoredStyle) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save the style")
        self.to_file = False
        self.name = QLineEdit(style.name)
        self.name.setMaxLength(LONGEST_NAME)
        self.name.selectAll()
        self.name.textChanged.connect(self._check)
        self.pins = QCheckBox("Take hats, doodles and other pinned paint along")
        self.pins.setChecked(style.record.pins)
        self.keep = button(KEEP, self.accept, tip="For all your projects")
        self.keep.setDefault(True)
        self.send = button("Save as a file…", self._to_file, tip="To give to someone")
        row = QHBoxLayout()
        row.addWidget(button("Cancel", self.reject))
        row.addStretch()
        row.addWidget(self.send)
        row.addWidget(self.keep)
        column = QVBoxLayout(self)
        for widget in (label("Name"), self.name, self.pins, label(HOLDS_A_PHOTO, "advice")):
            column.addWidget(widget)
        column.addLayout(row)
        column.setSpacing(10)
        self._check()

    def _check(self) -> None:
        name = " ".join(self.name.text().split())
        named = bool(name and name.isprintable())
        self.keep.setEnabled(named)
        self.send.setEnabled(named)
        self.keep.setText(REPLACE if named and in_library(name).exists() else KEEP)

    def _to_file(self) -> None:
        self.to_file = True
        self.accept()
