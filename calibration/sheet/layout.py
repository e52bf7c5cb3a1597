"""Where things lie on a sheet. Lengths are millimetres from the page's top left corner."""

import hashlib
import itertools
from dataclasses import dataclass

import cv2
import numpy as np
from msgspec import Struct

from ...media.errors import WetpaintError
from ...media.pictures.images import Size, size_of
from .underprint import check_print

FORMAT = 3
PAPERS = {"A4": (210.0, 297.0), "A3": (297.0, 420.0), "Letter": (215.9, 279.4)}
DICTIONARY = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_5X5_1000)
MARKER_CELLS = 7
DIGITS = 15
"""A marker's id is its place in the ring times this, plus one digit of the sheet's code."""
WEDGES = {
    1: (),
    2: (238, 160, 222, 190, 246, 206) * 2,
    3: (246, 160, 222, 64, 190, 112, 238, 136, 206, 88, 176, 40),
}
"""The greys of the patches under the ring, in each format. Either half will do alone."""
FOOTER_MM = 27
"""A booth keeps this much of the paper for its words. To the reader, the page ends above it."""


class Layout(Struct, frozen=True):
    format: int
    code: str
    page_mm: tuple[float, float]
    picture_box_mm: tuple[float, float, float, float]
    marker_mm: float
    markers: dict[int, tuple[float, float]]
    """Each marker's top left corner, by id."""
    print: str = "grey"
    """Which picture lies under the paint. Format 1 had only this one, and no wedge."""

    @property
    def paper(self) -> tuple[str, tuple[float, float]]:
        """Its name, and its size with any footer."""
        width, height = self.page_mm
        sizes = [
            (name, size)
            for name, (short, long) in PAPERS.items()
            for size in ((short, long), (long, short))
        ]
        return min(sizes, key=lambda each: abs(each[1][0] - width) * 99 + abs(each[1][1] - height))

    def corners(self, marker: int) -> np.ndarray:
        """(4, 2), clockwise from the top left, as ArUco reports them."""
        square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
        return np.array(self.markers[marker]) + self.marker_mm * square

    @property
    def wedge(self) -> tuple[int, ...]:
        return WEDGES[self.format]

    def wedge_mm(self) -> list[tuple[float, float, float, float]]:
        """The x, y, width and height of each grey patch. They lie their own width apart."""
        side, count = self.marker_mm, len(self.wedge)
        top, width = max(y for _, y in self.markers.values()) + 1.28 * side, 0.46 * side
        left = self.page_mm[0] / 2 - (count - 0.5) * width
        return [(left + 2 * width * i, top, width, 0.4 * side) for i in range(count)]

    def caption_box_mm(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom of the line of text under the ring."""
        middle, top = self.page_mm[0] / 2, max(y for _, y in self.markers.values())
        side = self.marker_mm
        top += 0.5 * side * (self.format > 1)
        return middle - 5.5 * side, top + 1.28 * side, middle + 5.5 * side, top + 1.66 * side


@dataclass(frozen=True, eq=False)
class Sheet:
    layout: Layout
    frame: np.ndarray


def marker_cells(marker: int) -> np.ndarray:
    """(7, 7) uint8: 0 for a black cell and 255 for a white one."""
    return cv2.aruco.generateImageMarker(DICTIONARY, marker, MARKER_CELLS)


def _ring(left: float, top: float, right: float, bottom: float, pitch: float) -> np.ndarray:
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])
    sides = []
    for start, end in itertools.pairwise(corners):
        count = max(1, int(np.abs(end - start).max() / pitch))
        sides.append(np.linspace(start, end, count, endpoint=False))
    return np.concatenate(sides)


def code_suffix(paper: str, print: str, version: int) -> bytes:
    """What is hashed after a sheet's identity, to give its code."""
    return (paper if version == 1 else f"{paper} {print} {version}").encode()


def marker_ids(code: str) -> list[int]:
    """By their place in the ring. There are more than any ring needs."""
    digits = hashlib.sha512(code.encode()).digest()
    return [place * DIGITS + digit % DIGITS for place, digit in enumerate(digits)]


def lay_out(
    size: Size, paper: str, identity: bytes, print: str, version: int = FORMAT, footer: bool = False
) -> Layout:
    """The largest upright picture that fits, in a ring of markers that spell `identity`'s hash."""
    name = next((p for p in PAPERS if p.lower() == paper.lower()), None)
    if name is None:
        raise WetpaintError(f'There is no paper size "{paper}": choose {", ".join(PAPERS)}.')
    short, long = PAPERS[name]
    page = (long, short) if size[0] > size[1] else (short, long)
    unit = min(page) / 210
    page = page[0], page[1] - FOOTER_MM * footer
    marker, gap, edge, caption = 12.6 * unit, 5 * unit, 8 * unit, 6 * min(version, 2) * unit
    border = edge + marker + gap
    scale = min((page[0] - 2 * border) / size[0], (page[1] - 2 * border - caption) / size[1])
    width, height = size[0] * scale, size[1] * scale
    x, y = (page[0] - width) / 2, (page[1] - caption - height) / 2
    places = _ring(
        x - gap - marker, y - gap - marker, x + width + gap, y + height + gap, 1.45 * marker
    )
    code = hashlib.sha256(identity + code_suffix(name, check_print(print), version)).hexdigest()[
        :16
    ]
    markers = {
        marker_id: (round(float(u), 3), round(float(v), 3))
        for marker_id, (u, v) in zip(marker_ids(code), places, strict=False)
    }
    return Layout(version, code, page, (x, y, width, height), round(marker, 3), markers, print)


def make_sheet(
    frame: np.ndarray,
    paper: str = "A4",
    identity: bytes | None = None,
    print: str = "faint",
    footer: bool = False,
) -> Sheet:
    """Without an identity, the same picture and paper always give the same sheet."""
    return Sheet(
        lay_out(size_of(frame), paper, identity or frame.tobytes(), print, footer=footer), frame
    )
