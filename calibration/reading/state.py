"""A sheet's last clean state, and which changes to it are worth passing on."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...media.paintings.document import Document
from ...media.pictures.images import resize, shrink, size_of
from ...media.pictures.rects import Rect, rect_where, whole_of
from ...synthesis.masks import grown, regions_touching, where
from ..colour.paint import departure, painted_mask, strongest_channel
from ..colour.unmixing import Unmixer
from ..geometry.canvas import Canvas

STROKE, GLAZE = 14, 9
"""Levels. A stroke shows in one frame; a glaze is fainter, and shows only in their average."""
RETOUCH = 8
"""Levels, for paint on paint where the overview has already shown a change. Over a whole sheet
at rest, a poor camera's noise would pass it, and the painting would never settle."""
SLIGHT, SLIGHT_MM2 = 6, 12.0
AVERAGING = 0.25
SETTLING_LOOKS = 8
CONTEXT_MM, FINE_PER_MM = 4, 4.0


@dataclass(frozen=True, eq=False)
class Scan:
    """A sheet's painting at its keyframe's size, with the print taken out."""

    code: str
    painting: np.ndarray
    mask: np.ndarray
    changed: np.ndarray
    """255 where this scan differs from the sheet's last one."""
    fine: np.ndarray | None = None
    """The painting as finely as the camera saw it, once it has settled in clear view."""
    clarity: float = 0.0
    """Of a whole sheet read at once: how well it was seen."""
    caveat: str = ""
    """Why it may be wrong, with the remedy."""
    unseen: np.ndarray | None = None
    """Of a sheet's last state: 255 where it was never in view."""

    @property
    def seen(self) -> np.ndarray:
        return np.full_like(self.mask, 255) if self.unseen is None else ~self.unseen

    def document(self) -> Document:
        return Document.of(self.painting, self.mask, self.fine)


class SheetState:
    def __init__(self, canvas: Canvas, printed: np.ndarray) -> None:
        self._canvas, self.printed = canvas, printed
        self.picture, self._told, self._mean = (
            printed.copy(),
            printed.copy(),
            printed.astype(np.float32),
        )
        self.mask: np.ndarray = np.zeros(printed.shape[:2], np.uint8)
        self.everywhere = whole_of(printed)
        self.anchor = printed.copy()
        """The print, and each stroke as it first looked. Unlike the average, it cannot creep."""
        self.unseen: np.ndarray = ~self.mask
        """255 where the sheet has never been in clear view."""
        self._unmixer = Unmixer(printed, canvas.per_mm)
        self._showing = self._unmixer.showing(printed, self.mask, self.everywhere)
        self._art = np.full_like(printed, 255)
        self._unsettled, self._quiet_looks = self.mask.copy(), 0

    @property
    def settled(self) -> bool:
        return self._quiet_looks > 0

    def _halved(self, *images: np.ndarray) -> tuple[float, list[np.ndarray]]:
        """For a quick judgement: pixels a millimetre, and the images at half size if they
        are fine.
        """
        per_mm, (width, height) = self._canvas.per_mm, size_of(images[0])
        if per_mm < FINE_PER_MM or min(width, height) < 8:
            return per_mm, list(images)
        even = np.s_[: height // 2 * 2, : width // 2 * 2]
        return per_mm / 2, [shrink(image[even], (width // 2, height // 2)) for image in images]

    def _learn(self, picture: np.ndarray, clear: np.ndarray, rect: Rect, whole: bool) -> np.ndarray:
        """Returns the mask of what has plainly changed in the part."""
        per_mm, (seen, known, free) = self._halved(picture, self.picture[rect], clear)
        gap, mean = departure(seen, known, per_mm), self._mean[rect]
        changed = where(gap > STROKE) & free
        if not whole:
            _, [painted] = self._halved(self.mask[rect])
            changed |= where(gap > RETOUCH) & painted & free
        if changed.any():
            changed = grown(regions_touching(changed, changed, per_mm**2 / 2), 1.5 * per_mm)
        changed = (where(cv2.resize(changed, size_of(clear))) | self.unseen[rect]) & clear
        self.unseen[rect] &= ~clear
        cv2.accumulateWeighted(picture, mean, AVERAGING, clear)
        cv2.accumulateWeighted(picture, mean, 1, changed)
        self.picture[rect] = cv2.convertScaleAbs(mean)
        cv2.copyTo(picture, changed, self.anchor[rect])
        return changed

    def take(self, picture: np.ndarray, clear: np.ndarray, rect: Rect | None = None) -> Scan | None:
        """Learn from what is clear in a view. Returns a scan if the painting changed.

        A view of only a `rect` is judged without the rest, and judged again once it has settled.
        """
        changed, whole, rect = np.zeros_like(self.mask), rect is None, rect or self.everywhere
        changed[rect] = self._learn(picture, clear, rect, whole)
        self._unsettled |= changed
        self._quiet_looks = 0 if changed.any() else self._quiet_looks + whole
        if whole and self._quiet_looks and self._quiet_looks % SETTLING_LOOKS == 0:
            changed, self._unsettled = self._unsettled | self._glazed(), np.zeros_like(changed)
            return self._tell(changed, rect) if changed.any() else None
        near = rect_where(changed, size_of(changed), round(CONTEXT_MM * self._canvas.per_mm))
        return near and self._tell(changed, rect if whole else near)

    def _glazed(self) -> np.ndarray:
        wide = (round(3 * self._canvas.per_mm),) * 2
        gap = strongest_channel(
            cv2.absdiff(cv2.blur(self.picture, wide), cv2.blur(self._told, wide))
        )
        # A faint pencil line, or the palest wash, is smaller still, but covers some ground.
        per_mm = self._canvas.per_mm
        slight = where(departure(self.picture, self._told, per_mm) > SLIGHT)
        slight = regions_touching(slight, slight, SLIGHT_MM2 * per_mm**2)
        return cv2.dilate(where(gap > GLAZE) | slight, np.ones(wide, np.uint8))

    def _tell(self, changed: np.ndarray, rect: Rect) -> Scan | None:
        before, whole = self.mask, rect == self.everywhere
        if whole:
            self.mask = painted_mask(self.picture, self.printed, self._canvas.per_mm)
        else:
            per_mm, (seen, printed) = self._halved(self.picture[rect], self.printed[rect])
            found = cv2.resize(painted_mask(seen, printed, per_mm), size_of(changed[rect]))
            self.mask = before.copy()
            cv2.copyTo(where(found > 127), changed[rect], self.mask[rect])
        cv2.copyTo(self.picture[rect], changed[rect], self._told[rect])
        changed = (changed & (before | self.mask)) | (before ^ self.mask)
        # As a wash spreads, what lies under its older parts may become clear.
        showing = self._unmixer.showing(self.picture, self.mask, rect)
        revised = (np.abs(showing - self._showing) > 0.3) & whole
        fresh = cv2.resize(changed, size_of(showing)) > 0
        self._showing = np.where(revised | fresh, showing, self._showing)
        if revised.any():
            changed |= where(cv2.resize(where(revised), size_of(changed)) > 127) & self.mask
        # Most of the paint vanishing at once is a fresh print of the same sheet, not an eraser.
        if np.count_nonzero(before & ~self.mask) > max(
            np.count_nonzero(before) / 2, before.size / 100
        ):
            changed &= self.mask
        cv2.copyTo(self.printed[rect], ~grown(self.mask[rect], 2), self.anchor[rect])
        return self._scan(changed, rect) if changed.any() else None

    def _scan(self, changed: np.ndarray, rect: Rect) -> Scan:
        sheet, art = self._canvas.sheet, self._art
        size = size_of(sheet.frame)
        mask, changed = where(resize(self.mask, size) > 127), where(resize(changed, size))
        # This gives back what bilinear sampling took, for a fraction of the cost of cubic.
        plain = self._unmixer.artwork(self.picture, self._showing, rect)
        art[rect] = cv2.addWeighted(plain, 1.5, cv2.GaussianBlur(plain, (3, 3), 0), -0.5, 0)
        # The outermost pixels are mixed with the white margin, and would draw a line when moved.
        crisp = cv2.copyMakeBorder(art[1:-1, 1:-1], 1, 1, 1, 1, cv2.BORDER_REPLICATE)
        return Scan(sheet.layout.code, resize(crisp, size), mask, changed)

    def scan(self) -> Scan:
        scan = self._scan(self.mask, self.everywhere)
        return replace(scan, unseen=where(resize(self.unseen, size_of(scan.mask))))
