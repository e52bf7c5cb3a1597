"""Watching sheets through a camera. `scan` and the live paper camera share this."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.pictures.images import shrink, size_of
from ...synthesis.motion.flow import grey
from ..geometry.lens import Lens
from ..geometry.markers import FEWEST_MARKERS, Markers, detect_markers, has_moved, markers_of
from ..geometry.registration import register
from ..reading.advice import OTHER_SHEET, TOO_FEW, about_photo
from ..reading.reader import SheetReader
from ..reading.state import Scan
from ..sheet.layout import Sheet

SEARCH_EVERY = 16
"""While the sheets lie still, the whole photo is searched for others once in this many looks."""
MOST_READERS = 6
STIR = 12
"""Levels. A change of less, anywhere in a small copy of the photo, is noise."""


@dataclass
class Sighting:
    """What one camera frame showed."""

    outlines: list[np.ndarray] = field(default_factory=list)
    """Polygons in the photo, each (N, 2): around markers, or around a sheet that is held up."""
    codes: list[str] = field(default_factory=list)
    scans: list[Scan] = field(default_factory=list)
    """Only those sheets whose painting changed."""
    advice: str = ""
    ids: frozenset[int] = frozenset()
    """Of all the markers in view, whichever sheets they are on."""
    busy: bool = False
    """Whether a hand is over a picture."""


class Desk:
    def __init__(self, lens: Lens | None = None) -> None:
        self._lens = lens
        self.readers: dict[str, SheetReader] = {}
        """Those of the sheets seen last, by their code."""
        self._in_view: dict[str, Markers] = {}
        self._ids = frozenset[int]()
        self._mirrored, self._looks, self._advice, self._size = False, 0, "", (0, 0)
        self._glimpse, self._calm, self._sighting = np.zeros(0, np.uint8), 0, Sighting()

    def _detect(
        self, photo: np.ndarray, sheets: Sequence[Sheet]
    ) -> tuple[Markers, list[tuple[Sheet, Markers]]]:
        tried = []
        for mirrored in (self._mirrored, not self._mirrored):
            tried.append(found := detect_markers(photo, mirrored))
            own = [(s, markers) for s in sheets if (markers := markers_of(s.layout, found))]
            if own or len(found) >= 2 * FEWEST_MARKERS:
                self._mirrored = mirrored
                return found, own
        return max(tried, key=len), []

    def _search(
        self, photo: np.ndarray, sheets: Sequence[Sheet], still: dict[str, Markers]
    ) -> None:
        (found, own), self._in_view, self._advice = self._detect(photo, sheets), {}, ""
        self._ids = frozenset(found.ids.tolist())
        for sheet, markers in own:
            code = sheet.layout.code
            if code in still and len(markers) < len(still[code]) + 3:
                self._in_view[code] = still[code]
            elif registration := register(sheet.layout, markers, size_of(photo), self._lens):
                self.readers[code] = self.readers.pop(code, None) or SheetReader(sheet)
                self.readers[code].aim(registration, markers.side)
                self._in_view[code] = markers
            else:
                self._advice = TOO_FEW
        for code in [c for c in self.readers if c not in self._in_view][:-MOST_READERS]:
            del self.readers[code]
        strangers = self._ids.difference(*(sheet.layout.markers for sheet, _ in own))
        if len(strangers) >= 2 * FEWEST_MARKERS:
            self._advice = OTHER_SHEET
        elif not own:
            self._advice = TOO_FEW if len(found) >= FEWEST_MARKERS else about_photo(photo)

    def seen(self, code: str) -> Markers:
        """The markers of a sheet that is in view."""
        return self._in_view[code]

    def keep_only(self, codes: Container[str]) -> None:
        """Forget what was read of any other sheet."""
        self.readers = {code: reader for code, reader in self.readers.items() if code in codes}
        self._in_view = {code: seen for code, seen in self._in_view.items() if code in codes}

    def _lies_still(self, photo: np.ndarray) -> bool:
        """Whether nothing on the desk has stirred since two looks ago."""
        size = max(1, photo.shape[1] // 8), max(1, photo.shape[0] // 8)
        glimpse = shrink(cv2.resize(photo, (2 * size[0], 2 * size[1])), size)
        last = self._glimpse
        same = last.shape == glimpse.shape and cv2.norm(last, glimpse, cv2.NORM_INF) <= STIR
        self._glimpse, self._calm = last if same else glimpse, (self._calm + 1) * same
        return self._calm > 1

    def observe(self, photo: np.ndarray, sheets: Sequence[Sheet], whole: bool = True) -> Sighting:
        """Unless `whole`, only what has plainly changed on a sheet that lies still is read."""
        if self._lies_still(photo) and not whole:
            return replace(self._sighting, scans=[])
        plain, same_size = grey(photo), size_of(photo) == self._size
        still = {c: m for c, m in self._in_view.items() if same_size and not has_moved(m, plain)}
        self._looks, self._size = self._looks + 1, size_of(photo)
        if not still or len(still) < len(self._in_view) or self._looks % SEARCH_EVERY == 0:
            self._search(photo, sheets, still)
        self._sighting = sighting = Sighting(
            advice=self._advice, codes=list(self._in_view), ids=self._ids
        )
        for code, markers in self._in_view.items():
            sighting.outlines.extend(markers.corners)
            if scan := self.readers[code].read(photo, whole):
                sighting.scans.append(scan)
            sighting.busy |= self.readers[code].busy
            sighting.advice = sighting.advice or self.readers[code].advice
        return sighting


def scan_sheet(
    photos: Iterable[np.ndarray], sheet: Sheet, lens: Lens | None = None
) -> tuple[Scan, str]:
    """The sheet's last clean state in a photo or a film, and any advice for a better one."""
    desk, advice, code = Desk(lens), "", sheet.layout.code
    for photo in photos:
        sighting = desk.observe(photo, [sheet])
        advice = advice if advice == OTHER_SHEET else sighting.advice
    if code not in desk.readers or not (scan := desk.readers[code].result()):
        raise WetpaintError(advice)
    return scan, desk.readers[code].advice
