"""A picture at the two sizes that tracking works at."""

import functools
from collections.abc import Callable
from concurrent.futures import Future
from typing import Self

import cv2
import numpy as np

from ..media.pictures.images import Size, shrink, size_of
from ..synthesis.levels import box, ramp
from ..synthesis.motion.fields import length, median, weighted
from ..synthesis.motion.flow import Flow, grey, warp
from ..synthesis.motion.relief import Relief, relief
from .crowd import CrowdWatcher
from .options import DEFAULTS, TrackingOptions
from .people.models import Models, models_at_hand
from .people.motion import Motion
from .people.options import Wanted
from .people.service import Crowd

MOST_CELLS, MOST_ACROSS = 160 * 120, 160
"""Sizes in this folder are in cells, each of which is two of the small picture's pixels across."""
FEWEST_ACROSS = 32
MODELS_EVERY = 60
"""Frames between checks for the models of people, while they are absent."""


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
        self.thrift = 1
        """How many times rarer slow work is to be."""
        self.crowd: Crowd | None = None
        """None if people are not being followed."""
        self.coming: Future[Crowd] | None = None

    @property
    def truest_crowd(self) -> Crowd | None:
        """This frame's own people if they have come by now, and else the `crowd`."""
        coming = self.coming
        return (
            coming.result() if coming and coming.done() and not coming.exception() else self.crowd
        )

    def at(self, size: Size) -> np.ndarray:
        """The picture at a smaller size. Only the first of those takes a pass over all of it."""
        fits = size[0] <= self._half.shape[1] and size[1] <= len(self._half)
        return shrink(self._half if fits else self.picture, size)

    @functools.cached_property
    def relief(self) -> Relief:
        return relief(self.coarse)

    @property
    def shape(self) -> tuple[int, int]:
        return self.grid[1], self.grid[0]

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


class Scenes:
    """Makes each frame's scene, with its flow from the last, and its people."""

    def __init__(
        self,
        find_models: Callable[[], Models | None] = models_at_hand,
        options: TrackingOptions = DEFAULTS,
    ) -> None:
        self._options = options
        self._find_models = find_models
        self._count = 0
        self._flow = Flow(6, halvings=0, steps=8)
        self._last: Scene | None = None
        self._watcher: CrowdWatcher | None = None

    def _look_for_people(self, scene: Scene, wanted: Wanted, live: bool) -> None:
        if (
            not self._watcher
            and self._count % MODELS_EVERY == 0
            and (models := self._find_models())
        ):
            self._watcher = CrowdWatcher(models, self._options.people)
        self._count += 1
        motion = Motion(scene.flow, scene.followed, scene.picture.shape[1] / scene.grid[0])
        if watcher := self._watcher:
            scene.crowd = watcher.see(scene.picture, motion, scene.cut, wanted, live, scene.thrift)
            scene.coming = watcher.coming

    def next(
        self, frame: np.ndarray, people: Wanted = Wanted.ALL, live: bool = False, thrift: int = 1
    ) -> Scene:
        grid, cut_share = grid_for(size_of(frame)), self._options.flow.cut_share
        last, scene = self._last, Scene(frame, grid, self._options)
        scene.thrift = thrift
        if last and last.grid == scene.grid:
            scene.after(last, self._flow)
            lost = scene.followed < 0.5
            lunging = (
                last.crowd
                and last.crowd.people
                and (lost & (last.crowd.mask < 0.5)).mean() < cut_share / 2
            )
            scene.cut = bool(lost.mean() > cut_share and not lunging)
        if not (people and last and last.grid == scene.grid):
            self._watcher, self._count = None, 0
        if people:
            self._look_for_people(scene, people, live)
        self._last = scene
        return scene
