"""Putting what was read from a sheet, or from another program's window, into its painting."""

import time
from dataclasses import replace

import cv2
import numpy as np

from ...calibration.colour.paint import strongest_channel
from ...calibration.reading.merging import merged
from ...calibration.reading.state import Scan
from ...media.paintings.bare import sheets_own
from ...media.paintings.document import Document
from ...media.pictures.images import size_of
from ...media.pictures.rects import Rect, rect_where
from ..store.overlaying import with_paper_paint
from ..store.project import Project
from ..store.revisions import Gesture
from ..store.snapshots import Snapshot

STEP_S = 10.0
"""Paint that is watched has no known end, so it is undone by so many seconds at a time."""
LARGE_LOSS = 0.2
"""A reading that covers this share of the picture's paint begins a step of its own."""
COVERED = 24
"""Levels by which paint must change to count as covered."""
SPARSE = np.s_[::8, ::8]
"""A share is measured well enough on these pixels."""


class Readings:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._gesture = Gesture()
        self._began = -STEP_S

    def _watching(self, number: int, painting: np.ndarray, changed: np.ndarray) -> Gesture:
        old = self._project.snapshot(number).keyframe
        gaps = strongest_channel(cv2.absdiff(old.painting[SPARSE], painting[SPARSE]))
        lost = (gaps > COVERED) & (old.mask[SPARSE] > 0) & (changed[SPARSE] > 0)
        if lost.mean() > LARGE_LOSS or time.perf_counter() - self._began > STEP_S:
            self._gesture = Gesture()
            self._began = time.perf_counter()
        return self._gesture

    def take_scan(self, scan: Scan) -> Snapshot | None:
        """Lay what changed on a watched sheet over its keyframe's painting."""
        number, _ = self._project.stencils.by_code.get(scan.code, (None, None))
        reading = scan.document()

        def overlaid(old: Snapshot) -> tuple[Document, Rect | None]:
            new = with_paper_paint(old.document, old.frame, reading, scan.changed)
            resized = new.size != old.document.size
            return new, None if resized else rect_where(scan.changed, size_of(scan.mask))

        with self._project.journal.lock:
            if number is None or number not in self._project.snapshots:
                return None
            gesture = self._watching(number, scan.painting, scan.changed)
            return self._project.revise(number, overlaid, gesture)

    def take_canvas(self, number: int, painting: np.ndarray, mask: np.ndarray) -> Snapshot:
        """All of a painting, as another program's window shows it."""
        read = Document.of(painting, mask)
        gesture = self._watching(number, painting, np.full_like(mask, 255))
        return self._project.revise(
            number, lambda old: (old.document.repainted(read), None), gesture
        )

    def take_photo(self, number: int, scan: Scan) -> None:
        """Take a sheet afresh, as far as the photo shows it."""
        reading = scan.document()

        def overlaid(old: Snapshot) -> tuple[Document, None]:
            new = with_paper_paint(old.document, old.frame, reading, scan.seen)
            return replace(new, clarity=scan.clarity), None

        self._project.revise(number, overlaid)

    def take_view(self, scan: Scan) -> None:
        """Add what one view of a whole sheet shows. If it is a worse one, only its new paint."""

        def overlaid(old: Snapshot) -> tuple[Document, None]:
            document = old.document
            if not (found := merged(*sheets_own(old.keyframe), document.clarity, scan)):
                return document, None
            painting, taken = found
            new = with_paper_paint(document, old.frame, Document.of(painting, taken), taken)
            return replace(new, clarity=max(document.clarity, scan.clarity)), None

        with self._project.journal.lock:
            if scan.code in self._project.stencils.by_code and scan.mask.any():
                self._project.revise(self._project.stencils.by_code[scan.code][0], overlaid)
