"""A picture at the two sizes that tracking works at."""

import functools
from concurrent.futures import Future, wait
from typing import Self

import cv2
import numpy as np

from ..media.pictures.images import Size, shrink, size_of
from ..synthesis.levels import box, ramp
from ..synthesis.motion.fields import length, median, weighted
from ..synthesis.motion.flow import Flow, grey, warp
from ..synthesis.motion.relief import Relief, relief
from .options import DEFAULTS, TrackingOptions
from .people.motion import Motion
from .people.service import Crowd

MOST_CELLS, MOST_ACROSS = 160 * 120, 160
"""Sizes in this folder are in cells, each of which is two of the small picture's pixels across."""
FEWEST_ACROSS = 32
GRACE_S = 0.02
"""For a quick frame's own people. Without them, the worst tenth of such frames lose up to 4 dB."""


def grid_for(frame: Size) -> Size:
    zoom = min(MOST_ACROSS / max(frame), (MOST_CELLS / (frame[0] * frame[1])) ** 0.5)
    width, height = (max(round(min(zoom, 0.5) * side), FEWEST_ACROSS) for side in frame)
    return width, height


class Scene:
    def __init__(
        self, picture: np.ndarray, grid: Size, options: TrackingOptions = DEFAULTS
    ) -> None:
        self.picture, self.grid, self.options = picture, grid, options
        size = size_of(picture)
        self._half = (
            shrink(picture, (size[0] // 2, size[1] // 2)) if size[0] >= 4 * grid[0] else picture
        )
        self.small = self.at((2 * grid[0], 2 * grid[1]))
        """Two pixels to a cell, for telling what has changed."""
        self.coarse = cv2.resize(self.small, grid)
        self.rgba, self.grey = cv2.cvtColor(self.small, cv2.COLOR_RGB2RGBA), grey(self.coarse)
        """The small picture in four channels, and the coarse one in one."""
        self.flow = np.zeros((*self.shape, 2), np.float32)
        """Where each cell lay a frame ago."""
        self.followed = np.ones(self.shape, np.float32)
        """From 0 to 1: how well the flow explains each cell."""
        self.speed, self.stillness = np.zeros_like(self.followed), self.followed
        """The flow's length, and from 0 to 1 whether all around a cell stands still."""
        self.cut = False
        self.tracked = True
        """If not, the last picture is only carried along the flow, which then leads back to it."""
        self.crowd: Crowd | None = None
        """None if people are not being followed."""
        self.matte: np.ndarray | None = None
        """uint8 at the small size: 255 on the people. None if they are not being cut out."""
        self.crowd_lag: np.ndarray | None = None
        """The flow back to the frame in which they were found, until they have caught up."""
        self.own_crowd: Future[Crowd] | None = None
        """If it moves too fast for that."""

    def catch_up_crowd(self, grace_s: float = GRACE_S) -> None:
        own, lag, self.crowd_lag = self.own_crowd, self.crowd_lag, None
        if own and wait([own], grace_s).done and not own.exception():
            self.crowd = own.result()
        elif self.crowd and lag is not None:
            self.crowd = self.crowd.carried(lag)

    def at(self, size: Size) -> np.ndarray:
        """The picture at a smaller size. Only the first of those takes a pass over all of it."""
        fits = size[0] <= self._half.shape[1] and size[1] <= len(self._half)
        return shrink(self._half if fits else self.picture, size)

    def at_least(self, height: int) -> np.ndarray:
        """The picture at a size that costs nothing."""
        return self._half if len(self._half) >= height else self.picture

    @functools.cached_property
    def relief(self) -> Relief:
        return relief(self.coarse)

    @property
    def shape(self) -> tuple[int, int]:
        return self.grid[1], self.grid[0]

    @property
    def motion(self) -> Motion:
        return Motion(self.flow, self.followed, self.picture.shape[1] / self.grid[0])

    def after(self, last: Self, flow: Flow) -> None:
        here, there, options = self.grey, last.grey, self.options.flow
        resting = box(cv2.absdiff(here, there), 7)
        if resting.max() < 1:
            return
        moved = flow(here, there)
        gap = box(cv2.absdiff(here, warp(there, moved)), 7)
        # Noise must not add up to a drift, so a cell moves only if that explains something.
        noise = min(
            options.most_noise,
            float(median(resting[::4, ::4].ravel())),
            options.noise_over_gap * float(median(gap[::4, ::4].ravel())),
        )
        gained = ramp(options.improvement * resting - gap, *options.gained)
        evident = ramp(box(gained * (resting > options.above_noise * noise), 5), *options.evident)
        # A plain patch explains nothing, but moves with what is around it.
        evident = box(cv2.dilate(evident, np.ones((15, 15), np.uint8)), 5)
        self.flow = weighted(moved, evident)
        self.speed = length(self.flow)
        self.stillness = ramp(box(self.speed, 21), *options.still)
        self.followed = ramp(np.minimum(gap, resting), *options.followed)

    def forget_flow(self) -> None:
        """For a frame that owes nothing to the last."""
        self.flow, self.speed = np.zeros_like(self.flow), np.zeros_like(self.speed)
        self.stillness = np.ones_like(self.speed)

    def is_like(self, other: Self, levels: float, where: np.ndarray | None = None) -> bool:
        """Whether no part of the two differs by more than noise."""
        if size_of(self.small) != size_of(other.small):
            return False
        gaps = cv2.blur(cv2.absdiff(self.coarse, other.coarse), (3, 3)).max(axis=2)
        return (gaps if where is None else gaps * where).max() <= levels
