"""The whole page and a little of the desk, at about a pixel a millimetre."""

import cv2
import numpy as np

from ...media.pictures.images import resize, shrink, size_of
from ...media.pictures.rects import Rect
from ...synthesis.motion.flow import remap
from ..geometry.canvas import Canvas
from ..geometry.rectifying import Rectifier, Shot
from ..geometry.registration import Registration

DESK, EDGE = 9, 4
"""Pixels of desk around the page, and of page that a printer's offset makes uncertain."""


class Overview:
    def __init__(self, canvas: Canvas) -> None:
        layout = canvas.sheet.layout
        self._per_mm = 210 / min(layout.page_mm)
        self.size = width, height = tuple(
            round(s * self._per_mm) + 2 * DESK for s in layout.page_mm
        )
        grid = np.dstack(np.meshgrid(np.arange(width), np.arange(height)))
        self._mm = (grid - DESK + 0.5) / self._per_mm
        self._shares = ((canvas.to_pixels(self._mm) + 0.5) / canvas.size).astype(np.float32)
        box = np.reshape(layout.picture_box_mm, (2, 2))
        self.picture = self._area(box[0], box[0] + box[1])
        self.page = np.zeros((height, width), np.uint8)
        self.page[DESK + EDGE : -DESK - EDGE, DESK + EDGE : -DESK - EDGE] = 255
        self.inside, self.ink = np.zeros_like(self.page), np.zeros_like(self.page)
        self.inside[self.picture] = 255
        for marker in layout.markers:
            corners = layout.corners(marker)
            self.ink[self._area(corners[0] - 1, corners[2] + 1)] = 255
        start, end = np.reshape(layout.caption_box_mm(), (2, 2))
        for left, top, *size in layout.wedge_mm():
            self.ink[self._area(np.array([left, top]) - 1, np.add([left, top], size) + 1)] = 255
        self.caption = self._area(start, end)
        self.known = np.full((height, width, 3), 255, np.uint8)
        self.visible = self.page
        self._positions, self._on_canvas = self._shares, canvas.picture
        self._in_soft = self._shares, self._shares

    def _area(self, start_mm: np.ndarray, end_mm: np.ndarray) -> tuple[slice, slice]:
        (left, top), (right, bottom) = (
            (np.array([start_mm, end_mm]) * self._per_mm).round().astype(int)
        )
        return np.s_[
            top + DESK : max(bottom, top + 1) + DESK, left + DESK : max(right, left + 1) + DESK
        ]

    def on_canvas(self, side: int, rect: Rect = np.s_[:, :]) -> np.ndarray:
        """(h, w, 2): where every few pixels lie in a square image that spans the canvas."""
        shares = self._shares[rect]
        few = cv2.resize(shares, (shares.shape[1] // 5 + 1, len(shares) // 5 + 1))
        return few * np.float32(side) - 0.5

    def aim(self, registration: Registration) -> None:
        positions = registration.project(self._mm[::4, ::4]).astype(np.float32)
        corner = np.dstack(np.meshgrid(*(np.arange(s, dtype=np.float32) / 4 for s in self.size)))
        positions = remap(positions, corner)
        self.visible = cv2.inRange(positions, np.ones(2), np.subtract(registration.photo_size, 2.0))
        self._positions = positions

    def bend(self, rectifier: Rectifier) -> None:
        """After `aim`, and again whenever the paper has buckled."""
        width, height = size_of(self.inside[self.picture])
        fine = cv2.resize(rectifier.positions[self._on_canvas], (2 * width, 2 * height))
        self._in_soft = rectifier.in_soft(self._positions), rectifier.in_soft(fine)

    def view(self, shot: Shot) -> np.ndarray:
        page, picture = (remap(shot.soft, positions) for positions in self._in_soft)
        page = cv2.GaussianBlur(page, (3, 3), 0)
        page[self.picture] = self.reduce(picture)
        return page

    def reduce(self, picture: np.ndarray) -> np.ndarray:
        size = size_of(self.inside[self.picture])
        return resize(shrink(picture, (2 * size[0], 2 * size[1])), size)
