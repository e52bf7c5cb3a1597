"""Bringing one visit at a time into the studio, and putting it back.

A keyframe's folder moves between the two by one renaming, so no crash can lose or mix it.
"""

import os
import secrets
import shutil
from contextlib import suppress

from msgspec.structs import replace

from ...media.errors import WetpaintError
from ...media.files import write_atomically
from ...media.pictures.images import write_image
from ..store.keyframe_folder import KeyframeFolder
from ..studio import Studio
from .visit import Visit
from .visits import Visits


class Booth:
    def __init__(self, studio: Studio, visits: Visits) -> None:
        self._studio, self._visits, self._takes = studio, visits, studio.recorder.folder
        recorder = studio.recorder
        recorder.keeps_originals = False  # Visitors were promised a painted film.
        # They are heard only if the technician has named a microphone.
        recorder.settings = replace(
            recorder.settings, microphone=recorder.settings.microphone or "off"
        )
        self.number: int | None = None
        """Of the visitor's keyframe, while it is in the studio."""
        if path := studio.project.interrupted:
            self.call(visits.at(path))

    def _seat(self, visit: Visit, number: int) -> None:
        self._visits.present, self.number = visit, number
        sheets = self._studio.project.stencils.by_code
        visit.codes = [code for code, (owner, _) in sheets.items() if owner == number]
        self._studio.recorder.folder = visit.path
        self._studio.focus_on(number)

    def begin(self, language: str, earlier: Visit | None = None) -> int:
        """A new visit, from the newest frame. It may follow the same visitor's `earlier` one."""
        frame = self._studio.freezer.still().frame.image
        visit = self._visits.begin(language, earlier)
        try:
            folder = KeyframeFolder(visit.path / "keyframes/new")
            write_atomically(folder.visitor_file, visit.path.name.encode())
            # Two visitors never share a sheet, even if a stuck camera gives them one frame.
            write_atomically(folder.salt_file, secrets.token_hex(16).encode())
            write_image(folder.frame_file, frame)
            if link := self._visits.link(visit):
                visit.write_link(link)
            self.call(visit)
        except WetpaintError:
            self._visits.delete(visit)
            self._visits.present = None
            raise
        assert self.number
        return self.number

    def call(self, visit: Visit) -> None:
        with self._visits.lock:
            if visit.deleted or not (folder := visit.keyframe):
                raise WetpaintError(f"The picture of {visit.path.name} is gone: pose again.")
            if not folder.visitor_file.exists() or not folder.visitor_file.stat().st_size:
                write_atomically(folder.visitor_file, visit.path.name.encode())
            self._seat(visit, self._studio.project.adopt_keyframe(folder.path))

    def put_back(self) -> None:
        """If the painting cannot be saved yet, this fails and the visit stays in the studio."""
        studio, visit = self._studio, self._visits.present
        studio.recorder.stop()
        if visit is None or self.number is None:
            return
        with self._visits.lock:
            if self.number in studio.project.keyframes:
                studio.project.hand_back(self.number, None if visit.deleted else visit.path)
            visit.look_again()
            with suppress(OSError):
                os.utime(visit.path)
            if visit.deleted:
                shutil.rmtree(visit.path, ignore_errors=True)
        self.number, studio.recorder.folder = None, self._takes
        studio.focus_on(None)

    def end(self) -> None:
        self.put_back()
        if self._visits.present:
            self._studio.forget_sitter()
        self._visits.present = None
