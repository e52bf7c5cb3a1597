"""The buttons for a finished film and a large print, and their progress."""

from pathlib import Path

from PyQt6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QProgressBar,
    QSpinBox,
    QWidget,
)

from ....media.devices.sources import Playback
from ....media.errors import WetpaintError
from ....media.files import unused_name
from ...studio import Studio
from ..actions import Actions
from ..theme import button
from .strip import KeyframeStrip


class PrintDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("A print of the picture as it is now")
        self.width_cm, self.scan = QSpinBox(), QCheckBox("Use a finer scan of the painting")
        self.width_cm.setRange(5, 180)
        self.width_cm.setValue(40)
        self.width_cm.setSuffix(" cm")
        kinds = QDialogButtonBox.StandardButton
        buttons, form = QDialogButtonBox(kinds.Ok | kinds.Cancel), QFormLayout(self)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow("Width", self.width_cm)
        form.addRow(self.scan)
        form.addRow(buttons)


class FilmsAndPrintsBar(QWidget):
    def __init__(self, studio: Studio, jobs: Actions, strip: KeyframeStrip) -> None:
        super().__init__()
        self._studio, self._strip, self.progress = studio, strip, QProgressBar()
        self.film = button("Render a film…", lambda: jobs.attempt(self._film), "film")
        self.print = button("Make a large print…", lambda: jobs.attempt(self._print), "large print")
        self.cancel = button("Cancel", studio.films_and_prints.cancel)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.film, self.print, self.progress, self.cancel):
            row.addWidget(widget)

    def refresh(self) -> None:
        finishing = self._studio.films_and_prints
        for widget in (self.film, self.print):
            widget.setVisible(not finishing.busy)
            widget.setEnabled(bool(self._studio.project.in_use or self._studio.project.pinned))
        if self._studio.engine_host.engine.needs.sphere:
            self.film.setEnabled(False)
        for widget in (self.progress, self.cancel):
            widget.setVisible(finishing.busy)
        self.progress.setFormat(f"{finishing.title}: %p%")
        self.progress.setValue(round(100 * finishing.progress))

    def _save_as(self, name: str, kinds: str) -> Path | None:
        suggested = unused_name(self._studio.project.path / name)
        if not (chosen := QFileDialog.getSaveFileName(self, "Save", str(suggested), kinds)[0]):
            return None
        return Path(chosen if Path(chosen).suffix else chosen + suggested.suffix)

    def _film(self) -> None:
        source = self._studio.scene.source
        if isinstance(source, Playback) and len(source.footage) > 1:
            footage = source.footage.path
        else:
            takes = str(self._studio.recorder.folder)
            footage = QFileDialog.getOpenFileName(self, "Choose a raw take or a video", takes)[0]
        if footage and (output := self._save_as("film.mp4", "Video (*.mp4 *.mov)")):
            self._studio.films_and_prints.film(Path(footage), output)

    def _print(self) -> None:
        picture, painting = self._studio.pictures.item, self._strip.selected
        if picture is None or painting is None:
            raise WetpaintError("There is no picture to print: choose a camera or a video first.")
        if not (dialog := PrintDialog(self)).exec():
            return
        if dialog.scan.isChecked():
            if not (scan := QFileDialog.getOpenFileName(self, "Choose the scan")[0]):
                return
            painting = Path(scan)
        if output := self._save_as("print.tif", "Picture (*.tif *.png)"):
            self._studio.films_and_prints.print(
                picture.image, painting, dialog.width_cm.value(), output
            )
