"""Painting in another program: each save in a keyframe's edit folder becomes its painting."""

import os
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...calibration.sheet.pdf import render_pdf, stencil_pdf
from ...media.errors import WetpaintError
from ...media.files import unused_name
from ...media.paintings.alpha import laid_over
from ...media.paintings.document import PAINT
from ...media.paintings.loading import read_document
from ...media.pictures.images import SUFFIXES, read_image, resize, write_image
from ..store.project import Project

BROKEN_AFTER_S = 5.0

Stamp = tuple[int, int, int]


def _stamp(file: Path) -> Stamp:
    status = file.stat()
    return status.st_mtime_ns, status.st_size, status.st_ino


class Editing:
    """It polls, because a handful of files cost nothing, and that works on network drives too."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._waiting: dict[Path, tuple[Stamp, float]] = {}
        self._taken: dict[Path, Stamp] = {}
        for file, (number, stamp) in self._files().items():
            # What was saved while the studio was closed is still to be taken.
            if stamp[0] <= self._changed_at(number):
                self._taken[file] = stamp

    def _changed_at(self, number: int) -> int:
        return self._project.journal.timelines[number].head.stamp

    def _files(self) -> dict[Path, tuple[int, Stamp]]:
        found = {}
        for file in self._project.path.glob("keyframes/*/edit/*"):
            name = file.parent.parent.name
            scratch = file.name[0] in ".~" or "autosave" in file.name
            if file.suffix.lower() in SUFFIXES and not scratch and name.isdecimal():
                with suppress(OSError):  # It may be gone already, in a save by renaming.
                    found[file] = int(name), _stamp(file)
        return {file: pair for file, pair in found.items() if pair[0] in self._project.keyframes}

    def export(self, number: int) -> Path:
        """A file to paint on, which shows the painting as it is. No earlier file is replaced."""
        snapshot = self._project.snapshot(number)
        paint = snapshot.document.layer(PAINT)
        picture = laid_over(paint.read(), resize(snapshot.frame, paint.size))
        folder = self._project.folder_of(number).path / "edit"
        for file in folder.glob("*.png"):
            with suppress(WetpaintError):
                if np.array_equal(read_image(file), picture):
                    return file
        file = unused_name(folder / f"keyframe-{number}.png")
        write_image(file, picture)
        # It holds nothing newer than the painting, and a later start must not take it for a save.
        stamp = self._changed_at(number)
        os.utime(file, ns=(stamp, stamp))
        self._taken[file] = _stamp(file)
        return file

    def export_sheet(self, number: int) -> Path:
        """The sheet as a picture, for a paint program whose window the screen source reads."""
        sheet = self._project.stencils.issue(number)
        file = self._project.folder_of(number).path / f"screen-sheet-{sheet.layout.code[:6]}.png"
        if not file.exists():
            per_mm = max(5.0, sheet.frame.shape[1] / sheet.layout.picture_box_mm[2])
            write_image(file, render_pdf(stencil_pdf(sheet, number), per_mm))
        return file

    def poll(self) -> None:
        """Take each file that has changed, is whole, and was the same at the last call."""
        waiting, self._waiting, now = self._waiting, {}, time.perf_counter()
        for file, (number, stamp) in sorted(self._files().items(), key=lambda item: item[1][1]):
            if self._taken.get(file) == stamp:
                continue
            before, since = waiting.get(file, (None, now))
            self._waiting[file] = stamp, since if before == stamp else now
            if before != stamp:
                continue
            keyframe = self._project.keyframes[number]
            try:
                read = read_document(file, keyframe.frame, over_frame=True)
            except WetpaintError as error:
                if now - since > BROKEN_AFTER_S:
                    self._taken[file] = stamp
                    self._project.notices.append(str(error))
                continue
            if file.exists() and _stamp(file) == stamp:
                self._taken[file] = stamp
                if keyframe.painted or read.pins or not read.layer(PAINT).empty:
                    self._project.take_file(number, read)
