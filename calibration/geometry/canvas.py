"""The flat pixel grid on which a sheet is read: the picture, and the ring of markers around it."""

import cv2
import numpy as np

from ...media.pictures.images import resize, size_of
from ...synthesis.masks import disc
from ..sheet.layout import MARKER_CELLS, Sheet, marker_cells
from ..sheet.underprint import underprint
from .registration import Registration

SHORTEST_SIDE, LONGEST_SIDE = 480, 4096
MAP_STEP = 8


class Canvas:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        layout, size = sheet.layout, size_of(sheet.frame)
        zoom = np.clip(max(size), SHORTEST_SIDE, LONGEST_SIDE) / max(size)
        width, height = max(1, round(size[0] * zoom)), max(1, round(size[1] * zoom))
        box = np.array(layout.picture_box_mm)
        self._scale = np.array([width, height]) / box[2:]
        self.per_mm = float(self._scale.mean())
        ring = box[0] - min(x for x, _ in layout.markers.values())
        self.margin = margin = round((ring + 0.25 * layout.marker_mm) * self.per_mm)
        self._origin = box[:2] - margin / self._scale
        self.size = (width + 2 * margin, height + 2 * margin)
        self.picture = np.s_[margin : margin + height, margin : margin + width]
        self.inside = np.zeros(self.size[::-1], np.uint8)
        self.inside[self.picture] = 255
        self.print = np.full(self.size[::-1], 255, np.uint8)
        """What an unpainted sheet shows."""
        self.print[self.picture] = resize(underprint(sheet.frame, layout.print), (width, height))
        for marker in layout.markers:
            self._draw(marker)
        self.white = cv2.erode((self.print == 255).astype(np.uint8), disc(1.3 * self.per_mm))
        self.white[self.picture] = 0
        self.black = cv2.erode((self.print == 0).astype(np.uint8), disc(0.7 * self.per_mm))

    def _draw(self, marker: int) -> None:
        """With exact coverage at the cells' edges, since buckling is measured against this."""
        start, end = self.to_pixels(self.sheet.layout.corners(marker))[[0, 2]] + 0.5
        (left, top), shares = start.astype(int), []
        for first, last in zip(start, end, strict=True):
            edges, pixels = np.linspace(first, last, MARKER_CELLS + 1), np.arange(int(first), last)
            shares.append(np.diff((edges - pixels[:, None]).clip(0, 1)))
        ink = shares[1] @ (255.0 - marker_cells(marker)) @ shares[0].T
        self.print[top : top + ink.shape[0], left : left + ink.shape[1]] = (255 - ink).round()

    def to_pixels(self, points_mm: np.ndarray) -> np.ndarray:
        return (points_mm - self._origin) * self._scale - 0.5

    def to_mm(self, pixels: np.ndarray) -> np.ndarray:
        return (pixels + 0.5) / self._scale + self._origin

    def map_into(self, registration: Registration) -> np.ndarray:
        """(H, W, 2) float32: where in the photo each canvas pixel lies."""
        axes = [(np.arange(-1, side // MAP_STEP + 2) + 0.5) * MAP_STEP - 0.5 for side in self.size]
        coarse = registration.project(self.to_mm(np.dstack(np.meshgrid(*axes))))
        dense = cv2.resize(coarse.astype(np.float32), None, fx=MAP_STEP, fy=MAP_STEP)
        return dense[MAP_STEP:, MAP_STEP:][: self.size[1], : self.size[0]].copy()
