"""Reading a sheet that someone holds up to a camera: bent, trembling, and with thumbs on it."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import resize, size_of, within
from ...synthesis.masks import where
from ...synthesis.motion.flow import remap
from ..geometry.clarity import clarity
from ..geometry.glance import ring_in
from ..geometry.markers import FEWEST_MARKERS, Markers, detect_markers, markers_of
from ..geometry.registration import register
from ..reading.advice import OTHER_SHEET
from ..reading.reader import SheetReader
from ..reading.state import Scan
from ..sheet.known import Finder
from ..sheet.layout import Sheet
from .desk import Sighting

HOLD_STILL, CLOSER, WHOLE = "Hold still…", "Closer, please.", "Show the whole sheet."
DONE = "Got it. You can put the sheet down."
SMALLEST_MARKER, LEAST_SEEN = 19, 0.6
"""In pixels, and as a share of the ring."""
STILL_MM_S, GATHER_S, PATIENCE_S, GONE_S = 45.0, 0.3, 2.0, 1.5
"""A hand that never comes to rest is read after PATIENCE_S, from its best moments."""
BEST_VIEWS, BETTER = 3, 1.15
APRON_MM, STEP = 12, 8


@dataclass(frozen=True, eq=False)
class View:
    photo: np.ndarray
    markers: Markers
    clarity: float
    at: float


def _flattened(sheet: Sheet, view: View, per_mm: float) -> np.ndarray | None:
    """The page and an apron around it, as if it lay flat under a scanner."""
    registration = register(sheet.layout, view.markers, size_of(view.photo), in_hand=True)
    if not registration:
        return None
    counts = [round((side + 2 * APRON_MM) * per_mm / STEP) + 2 for side in sheet.layout.page_mm]
    axes = [(np.arange(count) - 0.5) * STEP / per_mm - APRON_MM for count in counts]
    coarse = registration.project(np.dstack(np.meshgrid(*axes))).astype(np.float32)
    places = cv2.resize(coarse, None, fx=STEP, fy=STEP)[STEP:-STEP, STEP:-STEP]
    return remap(view.photo, np.ascontiguousarray(places), cv2.INTER_CUBIC)


def read_views(sheet: Sheet, views: list[View]) -> Scan | None:
    """From the sharpest few.

    Their median has less noise, and no glint that only one of them had.
    """
    best = sorted(views, key=lambda view: -view.clarity)[:BEST_VIEWS]
    best = [view for view in best if view.clarity * BETTER > best[0].clarity]
    per_mm = min(6.0, max(3.0, 1.2 * best[0].markers.side / sheet.layout.marker_mm))
    pages = [page for view in best if (page := _flattened(sheet, view, per_mm)) is not None]
    if not pages:
        return None
    page = pages[0]
    if len(pages) == BEST_VIEWS:
        a, b, c = pages
        page = cv2.max(cv2.min(a, b), cv2.min(cv2.max(a, b), c))
    # Flattened, the markers lie just where the layout says.
    ids, size = np.array(list(sheet.layout.markers)), size_of(sheet.frame)
    seen = within(size, round(np.prod(sheet.layout.picture_box_mm[2:]) * per_mm**2))
    reader = SheetReader(Sheet(sheet.layout, resize(sheet.frame, seen)))
    corners = (np.array([sheet.layout.corners(i) for i in ids]) + APRON_MM) * per_mm - 0.5
    if not (flat := register(sheet.layout, Markers(ids, corners), size_of(page))):
        return None
    reader.aim(flat, best[0].markers.side)
    scan = reader.read_in_hand(page)
    mask = where(cv2.resize(scan.mask, size) > 127)
    return Scan(scan.code, resize(scan.painting, size), mask, mask, clarity=best[0].clarity)


class HeldSheet:
    def __init__(self, find: Finder) -> None:
        self._find, self._mirrored = find, False
        self._views: list[View] = []
        self._code, self._read = "", 0.0
        """The sheet in hand, and the clarity at which it has been read."""
        self._seen_at = self._still_since = -np.inf

    def _markers(self, photo: np.ndarray) -> Markers:
        found = detect_markers(photo, self._mirrored)
        if len(found) < 3 * FEWEST_MARKERS:
            other = detect_markers(photo, not self._mirrored)
            if len(other) > len(found):
                found, self._mirrored = other, not self._mirrored
        return found

    def _speed(self, sheet: Sheet, view: View) -> float:
        """Millimetres of paper a second, since the last view."""
        last = self._views[-1]
        _, ours, theirs = np.intersect1d(view.markers.ids, last.markers.ids, return_indices=True)
        shift = np.linalg.norm(view.markers.corners[ours] - last.markers.corners[theirs], axis=2)
        moved = float(np.median(shift)) if len(ours) else np.inf
        return moved / view.markers.side * sheet.layout.marker_mm / max(view.at - last.at, 0.03)

    def _gather(self, sheet: Sheet, view: View, sighting: Sighting) -> None:
        if not self._views or self._speed(sheet, view) > STILL_MM_S:
            self._still_since = view.at
        self._views = [v for v in self._views if view.at - v.at < 1.5 * PATIENCE_S] + [view]
        rested = view.at - self._still_since >= GATHER_S
        if not (rested or view.at - self._views[0].at >= PATIENCE_S):
            return
        views, self._views = self._views, []
        if scan := read_views(sheet, views):
            self._read, sighting.advice = scan.clarity, DONE
            sighting.scans.append(scan)

    def observe(self, photo: np.ndarray, now: float) -> Sighting:
        if now - self._seen_at > GONE_S:
            self._code, self._read, self._views = "", 0.0, []
        if (ring := ring_in(photo)) is None and not self._code:
            return Sighting()
        found = self._markers(photo)
        sighting = self._judge(photo, found, ring, now)
        sighting.ids = frozenset(found.ids.tolist())
        return sighting

    def _judge(
        self, photo: np.ndarray, found: Markers, ring: np.ndarray | None, now: float
    ) -> Sighting:
        sheets = self._find(set(found.ids.tolist())) if len(found) >= FEWEST_MARKERS else []
        own = [(sheet, m) for sheet in sheets if (m := markers_of(sheet.layout, found))]
        if not own:
            if ring is None:
                return Sighting()
            if len(found) >= 2 * FEWEST_MARKERS:
                return Sighting([ring], advice=OTHER_SHEET)
            # Tiles and windows make rings too, so one marker at least must be real.
            return Sighting([ring], advice=CLOSER) if found else Sighting()
        sheet, markers = max(own, key=lambda pair: len(pair[1]) * pair[1].side)
        if sheet.layout.code != self._code:
            self._code, self._read, self._views = sheet.layout.code, 0.0, []
        outline = cv2.convexHull(markers.corners.reshape(-1, 2).astype(np.float32))[:, 0]
        sighting, self._seen_at = Sighting([outline], [self._code]), now
        view = View(photo, markers, clarity(photo, markers), now)
        if self._read and view.clarity < BETTER * self._read:
            sighting.advice, self._views = DONE, []
        elif markers.side < SMALLEST_MARKER:
            sighting.advice = CLOSER
        elif len(markers) < LEAST_SEEN * len(sheet.layout.markers):
            sighting.advice = WHOLE
        else:
            sighting.advice = DONE if self._read else HOLD_STILL
            self._gather(sheet, view, sighting)
        return sighting
