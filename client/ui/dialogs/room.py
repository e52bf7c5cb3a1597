"""The question before a take whose original may not fit."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox, QWidget

from ...outputs.originals import Originals


def ask_for_room(window: QWidget, originals: Originals) -> bool:
    """Whether to record. It clears old originals only if the user chooses that."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Little room", originals.shortage, parent=window)
    box.setTextFormat(Qt.TextFormat.PlainText)
    clear = None
    if oldest := originals.oldest():
        which = "original" if len(oldest) == 1 else f"{len(oldest)} originals"
        title = f"Clear the oldest {which} ({sum(oldest.values()) / 1e6:.0f} MB) and record"
        clear = box.addButton(title, QMessageBox.ButtonRole.DestructiveRole)
        box.setInformativeText(
            "A take whose original is cleared stays, but cannot be exported finely."
        )
    record = box.addButton("Record anyway", QMessageBox.ButtonRole.AcceptRole)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(record)
    box.exec()
    chosen = box.clickedButton()
    box.deleteLater()
    if clear and chosen is clear:
        originals.clear(list(oldest))
    return chosen is not None and chosen in (clear, record)
