"""A simulated print of the real stencil PDF."""

import cv2
import numpy as np

from ..calibration.sheet.layout import Sheet
from ..calibration.sheet.pdf import render_pdf, stencil_pdf
from ..media.pictures.images import resize, size_of
from .printer import Printer


class Page:
    def __init__(
        self, sheet: Sheet, pixels_per_mm: float = 4.0, printer: Printer | None = None
    ) -> None:
        self.sheet = sheet
        # The renderer snaps pictures to whole pixels, so it draws finer than the page is kept.
        fine = render_pdf(stencil_pdf(sheet), 3 * pixels_per_mm)
        fine = printer.print(fine, 3 * pixels_per_mm) if printer else fine
        self.image = resize(fine, (fine.shape[1] // 3, fine.shape[0] // 3))
        self.size = size_of(self.image)
        self._scale = np.divide(self.size, sheet.layout.page_mm)
        box = np.reshape(sheet.layout.picture_box_mm, (2, 2)) * self._scale
        (left, top), (right, bottom) = np.cumsum(box, axis=0).round().astype(int)
        self.corner = np.array([left, top])
        self.picture = self.image[top:bottom, left:right]
        """A view into `image`: drawing on it paints the page."""
        self.artwork = np.full_like(self.picture, 255)
        """What the marks that were laid would look like on white paper."""

    def to_pixels(self, points_mm: np.ndarray) -> np.ndarray:
        return points_mm * self._scale - 0.5

    def lay_paint(self, painting: np.ndarray, mask: np.ndarray) -> None:
        """Cover the picture with opaque paint where the mask says. Both have the frame's size."""
        size = size_of(self.picture)
        where = cv2.resize(mask, size, interpolation=cv2.INTER_NEAREST_EXACT) > 0
        self.picture[where] = self.artwork[where] = resize(painting, size)[where]

    def lay_wash(self, wash: np.ndarray) -> None:
        """Add see-through colour, given as it looks on white: watercolour, pencil or felt pen."""
        wash = resize(wash, size_of(self.picture))
        for layer in (self.picture, self.artwork):
            layer[:] = cv2.multiply(layer, wash, scale=1 / 255)

    def overshoot(self, mm: float) -> None:
        """Let the paint run this far over the picture's edge, all round."""
        reach = round(mm * self._scale[0])
        wider = np.pad(self.picture, ((reach, reach), (reach, reach), (0, 0)), "symmetric")
        (left, top), (width, height) = self.corner - reach, size_of(wider)
        self.image[top : top + height, left : left + width] = wider
