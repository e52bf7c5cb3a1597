"""Adding a new view of a sheet to its painting, so that a worse view never replaces a better."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import grown, regions_touching, where
from ..colour.paint import strongest_channel
from .state import Scan

AS_GOOD = 0.95
SIDE, NEW_PAINT = 200, 26
"""Views are compared this many pixels long. More levels between them than this is new paint."""


def _in_colours_of(new: np.ndarray, old: np.ndarray, both: np.ndarray) -> np.ndarray:
    """(3, 4): the colour matrix from one camera to the other, fitted where the paint is the
    same.
    """
    plain = np.eye(3, 4)
    ours, theirs = np.column_stack([new[both], np.full(both.sum(), 100)]), old[both].astype(float)
    matrix, pull = plain, 300.0 * (len(ours) + 50) * np.eye(4) / 30
    for cut in (60, 35, 20):
        same = np.abs(ours @ matrix.T - theirs).max(axis=1, initial=0) < cut
        near = ours[same].astype(float)
        matrix = np.linalg.solve(near.T @ near + pull, near.T @ theirs[same] + pull @ plain.T).T
    return matrix * (1, 1, 1, 100)


def merged(
    painting: np.ndarray, mask: np.ndarray, clarity: float, scan: Scan
) -> tuple[np.ndarray, np.ndarray] | None:
    """The painting with the scan's paint on it, and where that lies. None if it adds nothing.

    What the scan lacks stays, since a thumb may hide it.
    """
    fresh, taken = scan.painting, scan.mask
    if scan.clarity < AS_GOOD * clarity:
        width, height = size_of(mask)
        small = [max(8, round(side * SIDE / max(width, height))) for side in (width, height)]
        old, new, was, now = (
            cv2.GaussianBlur(cv2.resize(image, small, interpolation=cv2.INTER_AREA), (0, 0), 1)
            for image in (cv2.copyTo(painting, mask, np.full_like(painting, 255)),
                          cv2.copyTo(fresh, taken, np.full_like(fresh, 255)), mask, taken)
        )  # fmt: skip
        matrix = _in_colours_of(new, old, (was > 250) & (now > 250))
        new, slack = cv2.transform(new, matrix), np.ones((3, 3), np.uint8)
        gap = cv2.max(
            strongest_channel(cv2.subtract(new, cv2.dilate(old, slack))),
            strongest_channel(cv2.subtract(cv2.erode(old, slack), new)),
        )
        bare = (now > 127) & (cv2.dilate(was, slack) < 30)
        added = regions_touching(where((gap > NEW_PAINT / 2) | bare), (gap > NEW_PAINT) | bare, 6)
        fresh = cv2.transform(fresh, matrix)
        taken = taken & where(cv2.resize(grown(added, 2), (width, height)) > 127)
    if not taken.any():
        return None
    return cv2.copyTo(fresh, taken, painting.copy()), taken
