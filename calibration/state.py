"""A sheet's last clean state, and which changes to it are worth passing on."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..media.pictures.images import resize, size_of
from ..synthesis.masks import disc, regions_touching, where
from .canvas import Canvas
from .paint import departure, painted_mask, strongest_channel
from .unmixing import Unmixer

STROKE, GLAZE = 14, 9
"""Levels. A stroke shows in one frame; a glaze is fainter, and shows only in their average."""
SLIGHT, SLIGHT_MM2 = 6, 12.0
AVERAGING = 0.25
SETTLING_LOOKS = 8


@dataclass(frozen=True, eq=False)
class Scan:
    """A sheet's painting at its keyframe's size, with the print taken out."""

    code: str
    painting: np.ndarray
    mask: np.ndarray
    changed: np.ndarray
    """255 where this scan differs from the sheet's last one."""
    grain: np.ndarray | None = None
    """Once the paint has settled in clear view: see `Keyframe.grain`."""
    clarity: float = 0.0
    """Of a whole sheet read at once: how well it was seen."""


class SheetState:
    def __init__(self, canvas: Canvas, printed: np.ndarray) -> None:
        self._canvas, self._printed = canvas, printed
        self.picture, self._mean, self._told = printed, printed.astype(np.float32), printed.copy()
        self.mask = np.zeros(printed.shape[:2], np.uint8)
        self.anchor = printed.copy()
        """The print, and each stroke as it first looked. Unlike the average, it cannot creep."""
        self.unseen = ~self.mask
        """255 where the sheet has never been in clear view."""
        self._unmixer = Unmixer(printed, canvas.per_mm)
        self._showing = self._unmixer.showing(printed, self.mask)
        self._unsettled, self._quiet_looks = self.mask.copy(), 0

    @property
    def settled(self) -> bool:
        return self._quiet_looks > 0

    def take(self, picture: np.ndarray, clear: np.ndarray) -> Scan | None:
        """Learn from the clear parts of a view. Returns a scan if the painting changed."""
        per_mm = self._canvas.per_mm
        changed: np.ndarray = cv2.compare(
            departure(picture, self.picture, per_mm), np.array(float(STROKE)), cv2.CMP_GT
        )
        if (changed := changed & clear).any():
            changed = cv2.dilate(
                regions_touching(changed, changed, per_mm**2 / 2), disc(1.5 * per_mm)
            )
        changed = (changed | self.unseen) & clear
        self.unseen &= ~clear
        cv2.accumulateWeighted(picture, self._mean, AVERAGING, clear)
        cv2.accumulateWeighted(picture, self._mean, 1, changed)
        self.picture = cv2.convertScaleAbs(self._mean)
        cv2.copyTo(picture, changed, self.anchor)
        self._unsettled |= changed
        self._quiet_looks = 0 if changed.any() else self._quiet_looks + 1
        if self._quiet_looks and self._quiet_looks % SETTLING_LOOKS == 0:
            changed, self._unsettled = self._unsettled | self._glazed(), np.zeros_like(changed)
        return self._tell(changed) if changed.any() else None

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

    def _tell(self, changed: np.ndarray) -> Scan | None:
        before, self.mask = (
            self.mask,
            painted_mask(self.picture, self._printed, self._canvas.per_mm),
        )
        changed = (changed & (before | self.mask)) | (before ^ self.mask)
        # As a wash spreads, what lies under its older parts may become clear.
        showing = self._unmixer.showing(self.picture, self.mask)
        revised = np.abs(showing - self._showing) > 0.3
        self._showing = np.where(
            revised | (cv2.resize(changed, size_of(showing)) > 0), showing, self._showing
        )
        changed |= (
            cv2.resize(where(revised), size_of(changed), interpolation=cv2.INTER_NEAREST)
            & self.mask
        )
        # Most of the paint vanishing at once is a fresh print of the same sheet, not an eraser.
        if np.count_nonzero(before & ~self.mask) > max(
            np.count_nonzero(before) / 2, before.size / 100
        ):
            changed &= self.mask
        self._told = self.picture
        cv2.copyTo(self._printed, cv2.bitwise_not(cv2.dilate(self.mask, disc(2))), self.anchor)
        return self.scan(changed) if changed.any() else None

    def scan(self, changed: np.ndarray | None = None) -> Scan:
        sheet = self._canvas.sheet
        size = size_of(sheet.frame)
        mask, changed = (
            (resize(plane, size) > least).astype(np.uint8) * 255
            for plane, least in [(self.mask, 127), (self.mask if changed is None else changed, 0)]
        )
        # This gives back what bilinear sampling took, for a fraction of the cost of cubic.
        art = self._unmixer.artwork(self.picture, self._showing)
        crisp = cv2.addWeighted(art, 1.5, cv2.GaussianBlur(art, (3, 3), 0), -0.5, 0)
        # The outermost pixels are mixed with the white margin, and would draw a line when moved.
        crisp = cv2.copyMakeBorder(crisp[1:-1, 1:-1], 1, 1, 1, 1, cv2.BORDER_REPLICATE)
        return Scan(sheet.layout.code, resize(crisp, size), mask, changed)
