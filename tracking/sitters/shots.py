"""Who sits for the face engine: noticing a cut, and telling people from photos on the wall."""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.motion.flow import grey
from ..people.person import Face, Person
from .figure import outline_in

THUMBNAIL, SAME_SHOT = (32, 24), 0.45
"""Frames whose thumbnails correlate less are of two shots, and so are those in which"""
LEAP = 1.3
"""a face grows or shrinks so many times over. The mesh has then slid on to someone else."""
STIRRED, ALIVE_FRAMES = 0.022, 600
"""A face that changes its shape by the first, in its widths, is alive for the second. A camera's
own motion only moves, turns and shears a photo."""
WHOLE_BODY, LOOK_EVERY, SEEN_WIDTH = 3.5, 10, 256
"""Whoever is not cut by the picture's edge has a body of so many face widths under them. That is
looked for in one frame of the second, in a picture as wide as the third."""


class Cuts:
    def __init__(self) -> None:
        self._last: np.ndarray | None = None
        self._widths: dict[int, float] = {}

    def is_cut(self, frame: np.ndarray, people: list[Person]) -> bool:
        last, now = self._last, grey(shrink(cv2.resize(frame, (128, 96)), THUMBNAIL))
        was, self._last = self._widths, now
        self._widths = {each.number: each.face.width for each in people}
        leaps = (abs(np.log(w / was[n])) for n, w in self._widths.items() if n in was)
        if any(leap > np.log(LEAP) for leap in leaps):
            self._widths = {}
            return True
        if last is None or min(last.std(), now.std()) < 2:
            return False
        return bool(np.corrcoef(last.ravel(), now.ravel())[0, 1] < SAME_SHOT)


def _has_stirred(first: Face, face: Face) -> bool:
    old, new = np.column_stack([first.points[17:], np.ones(51)]), face.points[17:]
    strays = np.linalg.norm(old @ np.linalg.lstsq(old, new)[0] - new, axis=1)
    return bool(np.percentile(strays, 90) > STIRRED * face.width or max(face.shut) > 0.9)


def _floating(frame: np.ndarray, people: list[Person]) -> dict[int, bool]:
    """Those who are only a bust, away from the picture's edges, and whether that has an outline."""
    small = shrink(frame, (SEEN_WIDTH, max(8, SEEN_WIDTH * len(frame) // frame.shape[1])))
    zoom, found = SEEN_WIDTH / frame.shape[1], dict[int, bool]()
    _, labels, stats, _ = cv2.connectedComponentsWithStats((outline_in(small) > 0.5).view(np.uint8))
    for person in people:
        x, y = (zoom * person.face.centre).clip(0, np.subtract(size_of(small), 1)).astype(int)
        left, top, width, height, _ = stats[label := int(labels[y, x])]
        inside = min(left, SEEN_WIDTH - left - width, len(small) - top - height) > 1
        if not label or (inside and top + height - y < WHOLE_BODY * zoom * person.face.width):
            found[person.number] = bool(label)
    return found


class Photos:
    """If anyone else is there, a bust that floats and never stirs is a picture of someone.

    So is a face with no outline at all, such as one on a television.
    """

    def __init__(self) -> None:
        self._seen: dict[int, tuple[Face, int]] = {}
        """Each face as it last stirred, and the frame until which that counts."""
        self._floating: dict[int, bool] = {}
        self._count = 0

    def among(self, frame: np.ndarray, people: list[Person]) -> list[Person]:
        self._count, known, self._seen = self._count + 1, self._seen, {}
        for person in people:
            first, until = known.get(person.number, (person.face, 0))
            stirred = _has_stirred(first, person.face)
            alive = person.face, self._count + ALIVE_FRAMES
            self._seen[person.number] = alive if stirred else (first, until)
        if len(people) < 2:
            return []
        if self._count % LOOK_EVERY == 0 or known.keys() != self._seen.keys():
            self._floating = _floating(frame, people)
        photos = [
            each
            for each in people
            if each.number in self._floating
            and (self._seen[each.number][1] < self._count or not self._floating[each.number])
        ]
        return photos if len(photos) < len(people) else []
