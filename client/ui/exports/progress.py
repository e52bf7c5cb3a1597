"""How far a film or a print is, and choosing its file."""

import math
from pathlib import Path

from PyQt6.QtCore import QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QFileDialog, QHBoxLayout, QProgressBar, QWidget

from ....media.files import cannot_write, unused_name
from ...exports.jobs import Exports
from ..theme import button

FOLDER = "exports"


def time_left(seconds: float | None) -> str:
    if seconds is None:
        return ""
    if seconds > 90:
        return f", {round(seconds / 60)} min left"
    return f", {5 * math.ceil(max(seconds, 1) / 5)} s left"


def show_in_folder(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path.resolve().parent)))


def ask_where(parent: QWidget, project: Path, name: str, kinds: str) -> Path | None:
    """The file keeps the suffix of its `name`, unless it gets another of the `kinds`."""
    try:
        (folder := project / FOLDER).mkdir(exist_ok=True)
    except OSError as error:
        raise cannot_write(project, error) from error
    suggested = unused_name(folder / name)
    if not (chosen := QFileDialog.getSaveFileName(parent, "Save", str(suggested), kinds)[0]):
        return None
    known = not suggested.suffix or f"*{Path(chosen).suffix.lower() or '.?'}" in kinds
    return Path(chosen) if known else unused_name(Path(chosen + suggested.suffix))


class ExportProgress(QWidget):
    """Shows only while there is one."""

    def __init__(self, exports: Exports) -> None:
        super().__init__()
        self._exports = exports
        self.bar = QProgressBar()
        self.bar.setMinimumWidth(200)
        self.cancel = button("Cancel", exports.cancel)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.bar, 1)
        row.addWidget(self.cancel)
        self.hide()

    def refresh(self) -> None:
        exports = self._exports
        self.setVisible(exports.busy)
        if exports.busy:
            self.bar.setFormat(f"{exports.title}: %p%{time_left(exports.seconds_left)}")
            self.bar.setValue(int(100 * exports.progress))
