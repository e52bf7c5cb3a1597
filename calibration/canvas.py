"""The flat pixel grid on which a sheet is read: the picture, and the ring of markers around it."""

import cv2
import numpy as np

from ..media.images import resize, size_of
from ..synthesis.flow import remap
from .layout import MARKER_CELLS, Sheet, faint_print, marker_cells
from .registration import Registration

SHORTEST_SIDE, LONGEST_SIDE = 480, 4096
MAP_STEP = 8


def disc(radius: float) -> np.ndarray:
    side = 2 * max(1, round(radius)) + 1
    return cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (side, side))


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
        self.print[self.picture] = resize(faint_print(sheet.frame), (width, height))
        for marker in layout.markers:
            self._draw(marker)
        self.white = cv2.erode((self.print == 255).astype(np.uint8), disc(1.3 * self.per_mm))
        self.black = cv2.erode((self.print == 0).astype(np.uint8), disc(0.7 * self.per_mm))

    def _draw(self, marker: int) -> None:
        corners = self.to_pixels(self.sheet.layout.corners(marker)) + 0.5
        (left, top), (right, bottom) = corners[[0, 2]].round().astype(int)
        cells = np.kron(marker_cells(marker), np.ones((MARKER_CELLS * 4,) * 2, np.uint8))
        self.print[top:bottom, left:right] = resize(cells, (right - left, bottom - top))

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


def rectify(photo: np.ndarray, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The photo on the canvas, and a mask of the canvas pixels that the photo reaches."""
    (width, height), (y, x) = size_of(photo), np.array(positions.shape[:2]) // 2
    visible = cv2.inRange(positions, np.zeros(2), np.array([width - 1.0, height - 1.0]))
    stride = float(np.linalg.norm(positions[y, x + 1] - positions[y, x]))
    if stride > 2:  # Sampling sparsely would alias the printer's halftone and keep the noise.
        small = resize(photo, (round(width * 1.4 / stride), round(height * 1.4 / stride)))
        scale = np.divide(size_of(small), (width, height)).astype(np.float32)
        photo, positions = small, (positions + 0.5) * scale - 0.5
    return remap(photo, positions, cv2.INTER_CUBIC), visible
