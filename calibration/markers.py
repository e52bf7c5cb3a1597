"""Finding markers in a photo, and telling which sheet they belong to."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..media.images import resize, size_of, within
from .layout import DICTIONARY, DIGITS, Layout

DETECTION_PIXELS = 2_200_000
FEWEST_MARKERS = 5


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


def detect_markers(photo: np.ndarray) -> Markers:
    grey = cv2.cvtColor(photo, cv2.COLOR_RGB2GRAY)
    small = resize(grey, within(size_of(grey), DETECTION_PIXELS))
    settings = cv2.aruco.DetectorParameters()
    settings.adaptiveThreshWinSizeMin = settings.adaptiveThreshWinSizeMax = 23
    settings.minMarkerPerimeterRate = 0.02
    settings.perspectiveRemoveIgnoredMarginPerCell = 0.25
    corners, ids, _ = cv2.aruco.ArucoDetector(DICTIONARY, settings).detectMarkers(small)
    if not len(corners):
        return Markers(np.zeros(0, int), np.zeros((0, 4, 2), np.float32))
    scale = np.divide(size_of(grey), size_of(small))
    rough = ((np.reshape(np.array(corners), (-1, 4, 2)) + 0.5) * scale - 0.5).astype(np.float32)
    found = Markers(ids.ravel(), rough)
    # The window must stay within the marker's black border, which is a seventh of its side.
    reach = max(2, round(found.side / 9))
    stop = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 20, 0.01)
    fine = cv2.cornerSubPix(grey, rough.reshape(-1, 1, 2), (reach, reach), (-1, -1), stop)
    return Markers(found.ids, fine.reshape(-1, 4, 2))


def page_corners(layout: Layout, markers: Markers) -> np.ndarray:
    """(N, 4, 2): where on the page each marker's corners are printed."""
    return np.array([layout.corners(int(marker)) for marker in markers.ids])


def markers_of(layout: Layout, found: Markers) -> Markers | None:
    """Those of the markers that lie on this sheet, or None if the sheet is not in view."""
    own = found[np.isin(found.ids, list(layout.markers))]
    if len(own) < FEWEST_MARKERS:
        return None
    page, seen = page_corners(layout, own).reshape(-1, 2), own.corners.reshape(-1, 2)
    homography, agreeing = cv2.findHomography(page, seen, cv2.RANSAC, own.side / 2)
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
