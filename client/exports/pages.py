"""A print on its paper: the crop, the border, and the file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...media.pictures.prints import check_print, write_print
from ...media.pictures.shapes import Crop
from ...stylizers.enlarge.prints import Print

DPI = 300
MM_AN_INCH = 25.4
PAPERS = {
    "10 by 15 cm": (100, 150), "A5": (148, 210), "A4": (210, 297), "A3": (297, 420),
    "A2": (420, 594), "A1": (594, 841), "30 by 30 cm": (300, 300), "30 by 40 cm": (300, 400),
    "40 by 50 cm": (400, 500), "50 by 70 cm": (500, 700), "8 by 10 inches": (203.2, 254),
    "Letter": (215.9, 279.4), "11 by 14 inches": (279.4, 355.6), "16 by 20 inches": (406.4, 508),
}  # fmt: skip
"""Millimetres, upright."""
WHITE = 255, 255, 255


def dots(mm: float) -> int:
    return round(mm / MM_AN_INCH * DPI)


@dataclass(frozen=True)
class PageLayout:
    paper: tuple[float, float]
    """Millimetres across and down."""
    border: float = 0.0
    zoom: float = 1.0
    """At 1, the crop is as large as it can be."""
    middle: tuple[float, float] = 0.5, 0.5
    """Of the crop, in shares of the picture."""

    @property
    def size(self) -> Size:
        return dots(self.paper[0]), dots(self.paper[1])

    @property
    def margin(self) -> int:
        """In dots. It leaves the picture at least a third of the paper's short side."""
        return min(dots(self.border), min(self.size) // 3)

    @property
    def inside(self) -> Size:
        return self.size[0] - 2 * self.margin, self.size[1] - 2 * self.margin

    def crop(self, picture: Size) -> Crop:
        shares = np.divide(Crop.largest(picture, self.inside)[2:], self.zoom)
        corner = np.clip(self.middle - shares / 2, 0, 1 - shares)
        return Crop(*corner.tolist(), *shares.tolist())


@dataclass(frozen=True, eq=False)
class Page:
    master: np.ndarray
    layout: PageLayout
    scan: tuple[np.ndarray, np.ndarray] | None = None
    """A finer picture of the painting with its mask, to take the grain from."""

    @cached_property
    def _print(self) -> Print:
        size = size_of(self.master)
        draft = np.ascontiguousarray(self.master[self.layout.crop(size).rect(size)])
        painting, mask = self.scan or (self.master, None)
        return Print(painting, draft, self.layout.inside, mask=mask)

    def close_up(self, middle: tuple[float, float], size: Size) -> np.ndarray:
        """So many of its own dots, around a place in shares of the printed picture."""
        inside = np.array(self.layout.inside)
        extent = np.minimum(size, inside)
        left, top = np.clip(middle * inside - extent / 2, 0, inside - extent).astype(int).tolist()
        rect = np.s_[top : top + int(extent[1]), left : left + int(extent[0])]
        return np.vstack(list(self._print.strips(lambda _: None, rect)))

    def check(self, path: Path) -> None:
        check_print(path, self.layout.size)

    def _strips(self, tell: Callable[[float], None]) -> Iterator[np.ndarray]:
        margin = self.layout.margin
        bare = [np.full((margin, self.layout.size[0], 3), WHITE, np.uint8)] * bool(margin)
        yield from bare
        for strip in self._print.strips(tell):
            yield cv2.copyMakeBorder(strip, 0, 0, margin, margin, cv2.BORDER_CONSTANT, value=WHITE)
        yield from bare

    def write(self, path: Path, tell: Callable[[float], None]) -> None:
        write_print(path, self.layout.size, self._strips(tell), DPI)
