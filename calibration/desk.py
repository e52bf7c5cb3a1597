"""Watching sheets through a camera. `scan` and the live paper camera share this."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import cv2
import numpy as np

from ..media.errors import WetpaintError
from ..media.images import resize, size_of
from .canvas import Canvas, disc, rectify
from .layout import Sheet
from .light import LightMeter
from .markers import FEWEST_MARKERS, detect_markers, markers_of
from .paint import departure, expected_print, painted_mask, regions_touching
from .registration import register

NO_SHEET = "No sheet is in view: show the whole page, flat and well lit."
OTHER_SHEET = "This sheet is from another project or stencil: use the one printed for this picture."
TOO_FEW = "Too few markers are in view: uncover the black squares on at least two sides."
CHANGE = 14


@dataclass(frozen=True, eq=False)
class Scan:
    """A sheet's painting at its keyframe's size."""

    code: str
    painting: np.ndarray
    mask: np.ndarray
    changed: np.ndarray
    """255 where this scan differs from the sheet's last one."""


@dataclass
class Sighting:
    """What one camera frame showed."""

    outlines: list[np.ndarray] = field(default_factory=list)
    """The corners of the known sheets' markers, each (4, 2)."""
    codes: list[str] = field(default_factory=list)
    scans: list[Scan] = field(default_factory=list)
    """Only those sheets whose painting changed."""
    advice: str = ""


class SheetReader:
    def __init__(self, sheet: Sheet) -> None:
        self.canvas = canvas = Canvas(sheet)
        self._meter = LightMeter(canvas)
        self._picture = expected_print(canvas, np.ones(3))[canvas.picture].copy()
        self._mask = np.zeros(self._picture.shape[:2], np.uint8)

    def read(self, photo: np.ndarray, positions: np.ndarray) -> Scan | None:
        canvas = self.canvas
        view, visible = rectify(photo, positions)
        view, gain = self._meter.correct(view, visible)
        picture = view[canvas.picture]
        printed = expected_print(canvas, gain)[canvas.picture]
        if not self._mask.any():
            self._picture = printed.copy()
        score = departure(picture, self._picture, canvas.per_mm) & visible[canvas.picture]
        changed = (score > CHANGE).astype(np.uint8)
        changed = regions_touching(changed, changed, canvas.per_mm**2)
        changed = cv2.min(cv2.dilate(changed, disc(3 * canvas.per_mm)), visible[canvas.picture])
        if not changed.any():
            return None
        cv2.copyTo(picture, changed, self._picture)
        before, self._mask = self._mask, painted_mask(self._picture, printed, canvas.per_mm)
        changed = (np.asarray(changed, np.uint8) & (before | self._mask)) | (before ^ self._mask)
        return self.scan(changed) if changed.any() else None

    def scan(self, changed: np.ndarray | None = None) -> Scan:
        sheet = self.canvas.sheet
        size = size_of(sheet.frame)
        mask, changed = (
            (resize(plane, size) > least).astype(np.uint8) * 255
            for plane, least in [(self._mask, 127), (self._mask if changed is None else changed, 0)]
        )
        return Scan(sheet.layout.code, resize(self._picture, size).copy(), mask, changed)


class Desk:
    def __init__(self) -> None:
        self.readers: dict[str, SheetReader] = {}
        """One for each sheet that has been seen, by its code."""

    def look(self, photo: np.ndarray, sheets: Iterable[Sheet]) -> Sighting:
        found, sighting = detect_markers(photo), Sighting()
        for sheet in sheets:
            if (own := markers_of(sheet.layout, found)) is None:
                continue
            sighting.outlines.extend(own.corners)
            if (registration := register(sheet.layout, own, size_of(photo))) is None:
                sighting.advice = TOO_FEW
                continue
            code = sheet.layout.code
            if code not in self.readers:
                self.readers[code] = SheetReader(sheet)
            reader = self.readers[code]
            sighting.codes.append(code)
            if scan := reader.read(photo, reader.canvas.map_into(registration)):
                sighting.scans.append(scan)
        if len(found) - len(sighting.outlines) >= 2 * FEWEST_MARKERS:
            sighting.advice = OTHER_SHEET
        elif not sighting.outlines:
            sighting.advice = TOO_FEW if len(found) > 1 else NO_SHEET
        return sighting


def scan_sheet(photos: Iterable[np.ndarray], sheet: Sheet) -> Scan:
    """The sheet's last state in a photo or in the frames of a film."""
    desk, advice = Desk(), NO_SHEET
    for photo in photos:
        if (said := desk.look(photo, [sheet]).advice) != NO_SHEET:
            advice = said
    if sheet.layout.code not in desk.readers:
        raise WetpaintError(advice)
    return desk.readers[sheet.layout.code].scan()
