"""Finding markers in a photo, and telling which sheet they belong to."""

import functools
from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import resize, size_of, within
from ...synthesis.motion.flow import remap
from ..sheet.layout import DICTIONARY, DIGITS, MARKER_CELLS, Layout, marker_cells

DETECTION_PIXELS = 2_200_000
FEWEST_MARKERS = 5
LEAST_LIKENESS = 0.84
STILL = 0.007
"""Of a marker's side: about a tenth of a millimetre."""


@dataclass(frozen=True, eq=False)
class Markers:
    ids: np.ndarray
    """(N,)"""
    corners: np.ndarray
    """(N, 4, 2) photo pixels, clockwise from each marker's own top left."""

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, which: np.ndarray) -> "Markers":
        return Markers(self.ids[which], self.corners[which])

    @property
    def side(self) -> float:
        """The typical length of a marker's edge in pixels."""
        edges = self.corners - np.roll(self.corners, 1, axis=1)
        return float(np.median(np.linalg.norm(edges, axis=2)))


def _refine(grey: np.ndarray, markers: Markers) -> np.ndarray:
    # The window must stay within the marker's black border, which is a seventh of its side.
    reach = max(2, round(markers.side / 9))
    stop = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 12, 0.02)
    rough = markers.corners.clip(0, np.subtract(size_of(grey), 1)).astype(np.float32)
    return cv2.cornerSubPix(grey, rough.reshape(-1, 1, 2), (reach, reach), (-1, -1), stop).reshape(
        -1, 4, 2
    )


def has_moved(markers: Markers, grey: np.ndarray) -> bool:
    """Whether a sheet has left the place of its markers. Far cheaper than a search."""
    some = markers[np.arange(0, len(markers), 2)]
    shifts = np.linalg.norm(_refine(grey, some) - some.corners, axis=2)
    # A corner that has gone does not move at all, so each must still be dark inside and light out.
    inwards = (some.corners.mean(axis=1, keepdims=True) - some.corners) / 7
    ink, paper = (
        remap(grey, (some.corners + sign * inwards).astype(np.float32)) for sign in (1, -1)
    )
    there = ink < 0.6 * paper
    return bool(there.mean() < 0.4 or np.percentile(shifts[there], 65) > STILL * some.side)


@functools.cache
def _patterns() -> np.ndarray:
    """(4 * ids, 25): each marker's cells in each quarter turn, with a mean of 0 and a
    length of 1.
    """
    cells = [marker_cells(marker)[1:-1, 1:-1] for marker in range(len(DICTIONARY.bytesList))]
    return _levelled(np.array([np.rot90(c, -turn).ravel() for c in cells for turn in range(4)]))


def _levelled(cells: np.ndarray) -> np.ndarray:
    cells = cells.astype(np.float32) - cells.mean(axis=1, keepdims=True, dtype=np.float32)
    return cells / (np.linalg.norm(cells, axis=1, keepdims=True) + 1e-3)


def _second_look(grey: np.ndarray, squares: np.ndarray, like: Markers) -> Markers:
    """ArUco calls each cell black or white, and gives up on small soft markers.

    Likeness does not.
    """
    edges = np.linalg.norm(squares - np.roll(squares, 1, axis=1), axis=2)
    squares = squares[(np.abs(np.log(edges / like.side)) < 0.5).all(axis=1)]
    if not len(squares):
        return like[np.zeros(0, int)]
    squares = _refine(grey, Markers(np.zeros(len(squares), int), squares))
    u, v = np.meshgrid(*[(np.arange(MARKER_CELLS) + 0.5) / MARKER_CELLS] * 2)
    shares = np.dstack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]).reshape(-1, 4)
    cells = remap(grey, (shares @ squares).astype(np.float32))
    inner = (np.maximum(np.abs(u - 0.5), np.abs(v - 0.5)) < 0.4).ravel()
    likeness = _levelled(cells[:, inner]) @ _patterns().T
    best, framed = likeness.argmax(axis=1), cells[:, ~inner].mean(axis=1) < 0.5 * cells.max(axis=1)
    turned = [
        np.roll(square, -(which % 4), axis=0) for square, which in zip(squares, best, strict=True)
    ]
    return Markers(best // 4, np.array(turned))[framed & (likeness.max(axis=1) > LEAST_LIKENESS)]


def detect_markers(photo: np.ndarray, mirrored: bool = False) -> Markers:
    grey = cv2.cvtColor(photo, cv2.COLOR_RGB2GRAY)
    small = resize(grey, within(size_of(grey), DETECTION_PIXELS))
    small = cv2.flip(small, 1) if mirrored else small
    settings = cv2.aruco.DetectorParameters()
    settings.adaptiveThreshWinSizeMin = settings.adaptiveThreshWinSizeMax = 23
    settings.minMarkerPerimeterRate = 0.02
    settings.perspectiveRemovePixelPerCell = 8
    settings.perspectiveRemoveIgnoredMarginPerCell = 0.25
    corners, ids, unread = cv2.aruco.ArucoDetector(DICTIONARY, settings).detectMarkers(small)
    if not len(corners):
        return Markers(np.zeros(0, int), np.zeros((0, 4, 2), np.float32))
    ids, rough = ids.ravel(), np.reshape(np.array(corners), (-1, 4, 2))
    if len(ids) > 1 and len(unread):
        more = _second_look(small, np.reshape(np.array(unread), (-1, 4, 2)), Markers(ids, rough))
        more = more[~np.isin(more.ids, ids)]
        ids, rough = np.concatenate([ids, more.ids]), np.concatenate([rough, more.corners])
    if mirrored:
        rough[..., 0] = small.shape[1] - 1 - rough[..., 0]
    found = Markers(ids, (rough + 0.5) * np.divide(size_of(grey), size_of(small)) - 0.5)
    return Markers(found.ids, _refine(grey, found))


def page_corners(layout: Layout, markers: Markers) -> np.ndarray:
    """(N, 4, 2): where on the page each marker's corners are printed."""
    return np.array([layout.corners(int(marker)) for marker in markers.ids])


def markers_of(layout: Layout, found: Markers) -> Markers | None:
    """Those of the markers that lie on this sheet, or None if the sheet is not in view."""
    own = found[np.isin(found.ids, list(layout.markers))]
    if len(own) < FEWEST_MARKERS:
        return None
    # A screen may show the sheet twice, as in a paint program's navigator. The larger one counts.
    sides = np.linalg.norm(own.corners[:, 0] - own.corners[:, 2], axis=1)
    own = own[sides > 0.7 * (sides * (own.ids[:, None] == own.ids)).max(axis=1)]
    page, seen = page_corners(layout, own).reshape(-1, 2), own.corners.reshape(-1, 2)
    homography, agreeing = cv2.findHomography(page, seen, cv2.RANSAC, 0.8 * own.side)
    if homography is None:
        return None
    own = own[agreeing.reshape(-1, 4).sum(axis=1) >= 3]
    # Any other sheet shares one marker in fifteen by chance, so the ring's other places must
    # not be taken by markers that spell another code.
    centres = {m // DIGITS: layout.corners(m).mean(axis=0) for m in layout.markers}
    others = found[~np.isin(found.ids, list(layout.markers))]
    others = others[np.isin(others.ids // DIGITS, list(centres))]
    if len(own) >= FEWEST_MARKERS and len(others):
        places = np.array([[centres[marker // DIGITS] for marker in others.ids]])
        expected = cv2.perspectiveTransform(places, homography)[0]
        in_ring = np.linalg.norm(expected - others.corners.mean(axis=1), axis=1) < own.side
        if in_ring.sum() > len(own) / 3:
            return None
    return own if len(own) >= FEWEST_MARKERS else None
