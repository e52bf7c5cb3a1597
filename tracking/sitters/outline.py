"""Following the sitters' outline, and which parts of it are hair, skin and clothes."""

from typing import NamedTuple

import cv2
import numpy as np

from ...synthesis.levels import box, ramp
from ...synthesis.masks import regions_touching
from ...synthesis.motion.fields import weighted
from ...synthesis.motion.flow import Flow, grey, pixel_grid, warp, without_noise
from ..people.landmarks import centre_of, tilt_of, width_of
from . import regions
from .belongings import Belongings
from .cover import FOREHEAD
from .figure import Baldness, materials, outline_in

LOOK_EVERY = 3
"""Frames between looks at the outline, and at the materials."""


def _towards(old: np.ndarray, new: np.ndarray, least: float) -> np.ndarray:
    """Small changes are mostly noise, and are taken slowly.

    A change over a whole area is taken at once.
    """
    gap = cv2.absdiff(old, new)
    gap = gap if gap.ndim == 2 else cv2.transform(gap, np.full((1, 3), 0.5))
    return old + weighted(new - old, least + (1 - least) * ramp(box(gap, 7), 0.15, 0.55))


class Faces(NamedTuple):
    """Landmarks in the small picture."""

    sitters: list[np.ndarray]
    photos: list[np.ndarray]
    found: bool
    """If not, the one sitter is a guess."""


def _firm(small: np.ndarray, faces: Faces) -> np.ndarray:
    """The outline with no half measures. A face that is followed is always within it."""
    outline = outline_in(small, tilt_of(faces.sitters[0]))
    figure = cv2.convertScaleAbs(ramp(outline, 0.35, 0.65), alpha=255)
    photos = np.zeros_like(figure)
    sitters = np.zeros_like(figure)
    for seeds, each in ((photos, faces.photos), (sitters, faces.sitters)):
        for points in each:
            regions.fill(seeds, points[:17], 255)
    figure[regions_touching(figure, photos) > regions_touching(figure, sitters)] = 0
    for points in faces.sitters if faces.found else ():
        regions.fill(figure, regions.outline(points, FOREHEAD, 0.88), 255)
    return box(figure, 3) / np.float32(255)


def materials_of(
    small: np.ndarray, figure: np.ndarray, sitters: list[np.ndarray], first: Baldness | None = None
) -> np.ndarray:
    """Each place goes by the face that is nearest, sideways above all."""
    if len(sitters) == 1:
        return materials(small, figure, sitters[0], first)
    grid = pixel_grid(*figure.shape)
    away = [np.abs(grid - centre_of(each)) @ (1, 0.4) / width_of(each) for each in sitters]
    nearest, kinds = np.argmin(away, axis=0), np.zeros((*figure.shape, 3), np.float32)
    for index, points in enumerate(sitters):
        own = nearest == index
        kinds[own] = materials(small, figure * own, points, None if index else first)[own]
    return kinds


class OutlineTracker:
    def __init__(self) -> None:
        self._flow = Flow()
        self._belongings = Belongings()
        self._bald = Baldness()
        self._count = 0
        self._last: np.ndarray | None = None

    def _parts(self, small: np.ndarray, faces: Faces) -> tuple[np.ndarray, np.ndarray]:
        things = 0 * self._seen
        if faces.found:
            things = self._belongings.look(small, self._seen, faces.sitters)
        return materials_of(small, self._seen * (1 - things), faces.sitters, self._bald), things

    def follow(self, small: np.ndarray, faces: Faces) -> None:
        """Flow carries the outline and the materials, and each is looked at again in its turn."""
        now = cv2.blur(grey(small), (3, 3))
        last = self._last
        self._count += 1
        self._last = now
        if last is None or last.shape != now.shape:
            self.figure = self._seen = _firm(small, faces)
            self.kinds, self.things = self._parts(small, faces)
            self.tones = now.astype(np.float32)
            return
        flow = without_noise(self._flow(now, last), now, last)
        self.figure, self._seen, self.kinds, self.things, tones = (
            warp(each, flow)
            for each in (self.figure, self._seen, self.kinds, self.things, self.tones)
        )
        self.tones = tones + (now - tones) * ramp(np.abs(now - tones), -3, 12)
        hurried = cv2.absdiff(warp(last, flow), now).mean() > 4
        if hurried or self._count % LOOK_EVERY == 0:
            self._seen = _firm(small, faces)
        if hurried or self._count % LOOK_EVERY == 1 or self.things.max() > 0.5:
            kinds, things = self._parts(small, faces)
            self.kinds = _towards(self.kinds, kinds, 0.25)
            self.things = _towards(self.things, things, 0.6)
        self.figure = _towards(self.figure, self._seen, 0.25)
