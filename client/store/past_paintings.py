"""A project's paintings as they once were. Nothing is written, so a studio may have it open."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.document import Document
from ...media.pictures.images import read_image
from .keyframe_folder import KeyframeFolder
from .revisions import State
from .snapshots import Snapshot
from .timeline import Timeline


class PastPaintings:
    def __init__(self, project: Path) -> None:
        self._project = project
        self._opened: dict[int, tuple[np.ndarray, Timeline | Document]] = {}
        self._last: dict[int, Snapshot] = {}
        self._revisions = itertools.count(1)

    def _folder(self, number: int) -> KeyframeFolder:
        for under in ("keyframes", "removed"):
            if (
                folder := KeyframeFolder(self._project / under / f"{number:03}")
            ).frame_file.exists():
                return folder
        raise WetpaintError(
            f"Keyframe {number} has been deleted from {self._project}: "
            "put it back, or export the take as recorded."
        )

    def _open(self, number: int) -> tuple[np.ndarray, Timeline | Document]:
        """One that has no history yet is just its document."""
        if number not in self._opened:
            folder = self._folder(number)
            if folder.has_history:
                found = read_image(folder.frame_file), Timeline.load(folder.painting_file, False)
            else:
                found = folder.read(lambda _: None)
            self._opened[number] = found
        return self._opened[number]

    def at(self, number: int, stamp: int, bare: str) -> Snapshot:
        """It is the same one for as long as nothing has changed."""
        frame, kept = self._open(number)
        document = kept.go_to(stamp) if isinstance(kept, Timeline) else kept
        last = self._last.get(number)
        if not (last and last.document is document and last.bare == bare):
            self._last[number] = Snapshot(number, frame, document, next(self._revisions), bare)
        return self._last[number]

    def states(self, number: int, stamp: int) -> Iterator[State]:
        """All that led to it, newest first."""
        frame, kept = self._open(number)
        if isinstance(kept, Document):
            return self._folder(number).states(frame)
        kept.go_to(stamp)
        return kept.states()
