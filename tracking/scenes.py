"""Making each frame's scene, with its flow and its people, and choosing which frames to track."""

import time
from collections.abc import Callable, Sequence

import cv2
import numpy as np

from ..media.pictures.images import size_of
from ..media.pictures.rects import whole_of
from ..scheduling.scheduler import Scheduler
from ..synthesis.masks import share_of
from ..synthesis.motion.fields import length
from ..synthesis.motion.flow import Flow
from .bands import Bands
from .crowd import CrowdWatcher
from .mattes.segmenting import chances
from .mattes.tracker import MatteTracker
from .options import DEFAULTS, TrackingOptions
from .people.models import Models, models_at_hand
from .people.options import Wanted
from .people.service import Crowd
from .scene import Scene, grid_for

MODELS_EVERY = 60
"""Frames between checks for the models of people, while they are absent."""
MATTES_EVERY_S = 2.0


class Scenes:
    def __init__(
        self,
        scheduler: Scheduler,
        find_models: Callable[[], Models | None] = models_at_hand,
        options: TrackingOptions = DEFAULTS,
    ) -> None:
        self._scheduler = scheduler
        self._options = options
        self._find_models = find_models
        self._count = 0
        self._flow = Flow(6, halvings=0, steps=8)
        self._bands = Bands()
        self._last: Scene | None = None
        self._watcher: CrowdWatcher | None = None
        self._crowd: Crowd | None = None
        self._mattes: MatteTracker | None = None
        self._mattes_at = 0.0
        self._untracked = 0
        """Frames since the last that was tracked."""
        self._due = True
        """Whether people are to be sought in the newest frame."""
        self._quick = False
        """Whether it moves too fast for an earlier frame's people to be carried to it."""
        self._calm = False
        """Whether the frame after the last that was tracked hardly moved."""

    @property
    def newest_crowd(self) -> Crowd | None:
        """It may be a few frames old."""
        return self._crowd

    def _forget_people(self) -> None:
        self._watcher = self._crowd = None
        self._count = 0

    def _share_amiss(self, scene: Scene, cells: float) -> float:
        """What is unexplained or has moved so far: of the frame, or of any face or hand."""
        amiss = (scene.followed < 0.5) | (length(scene.flow) > cells)
        people = self._crowd.people if self._crowd else []
        parts = [each for p in people for each in (p.face.points, *p.hands) if each is not None]
        boxes = (cv2.boundingRect((each[:, :2] / 2).astype(np.float32)) for each in parts)
        within = [amiss[max(y, 0) : y + h, max(x, 0) : x + w] for x, y, w, h in boxes]
        return max(share_of(each) for each in (amiss, *within) if each.size)

    def _can_carry(self, scene: Scene, stride: int) -> bool:
        options = self._options.flow
        leeway = (stride - 1) ** 2
        amiss = self._share_amiss(scene, leeway * options.carried_cells)
        return amiss <= leeway * options.carried_share

    def _is_calm(self, scene: Scene) -> bool:
        options = self._options.flow
        return self._share_amiss(scene, options.calm_cells) <= options.carried_share

    def _is_cut(self, scene: Scene) -> bool:
        lost, crowd = scene.followed < 0.5, self._crowd
        share = self._options.flow.cut_share
        if share_of(lost) <= share:
            return False
        return not (crowd and crowd.people and share_of(lost & (crowd.mask < 0.5)) < share / 2)

    def next(
        self, frame: np.ndarray, people: Wanted = Wanted.ALL, photos: Sequence[np.ndarray] = ()
    ) -> Scene:
        """For an engine that tracks every frame."""
        scene = self.moved(frame, 1, photos)
        self.find_people(scene, people)
        scene.catch_up_crowd(0.0)
        return scene

    def _after(self, frame: np.ndarray, last: Scene | None) -> Scene:
        scene = Scene(frame, grid_for(size_of(frame)), self._options)
        if last:
            scene.after(last, self._flow)
        return scene

    def moved(self, frame: np.ndarray, stride: int, photos: Sequence[np.ndarray] = ()) -> Scene:
        """With no people yet. One frame in `stride` is tracked: more if quick, fewer if calm.

        Where bands roll through the frame, they are made like those of the keyframes' `photos`.
        """
        last = self._last if self._last and self._last.grid == grid_for(size_of(frame)) else None
        scene = self._after(frame, last)
        if (evened := self._bands.evened(scene, last, photos)) is not None:
            scene = self._after(evened, last)
        self._last = scene
        if not last:
            self._forget_people()
            self._untracked = 0
            self._due = True
            return scene
        scene.cut = self._is_cut(scene)
        if self._watcher:
            self._watcher.follow(scene.motion, scene.cut)
        self._quick = not self._can_carry(scene, max(stride, 2))
        if not last.tracked:
            scene.flow, scene.followed, _ = scene.motion.after(last.motion)
        if last.tracked:
            self._calm = stride > 1 and not self._quick and self._is_calm(scene)
        run = stride + self._calm
        if self._untracked + 1 < run:
            scene.tracked = not self._can_carry(scene, stride) if self._untracked else self._quick
        self._untracked = 0 if scene.tracked else self._untracked + 1
        self._due = (scene.tracked and self._quick) or self._untracked + 1 >= run
        return scene

    def find_matte(self, scene: Scene, everywhere: bool, boxes: Sequence[np.ndarray] = ()) -> None:
        """For every frame. Unless it matters `everywhere`, it need be exact only near the boxes."""
        if not (everywhere or len(boxes)):
            self._mattes = None
            return
        if not self._mattes and time.perf_counter() > self._mattes_at:
            self._mattes_at = time.perf_counter() + MATTES_EVERY_S
            models = self._find_models()
            self._mattes = MatteTracker(models.bodies) if models and models.bodies else None
            self._mattes_at *= not self._mattes
        if self._mattes:
            scene.matte = self._mattes.follow(scene, None if everywhere else boxes)

    def glance_at_people(self, scene: Scene) -> np.ndarray | None:
        """uint8, for each cell: a rough mask of them, which needs nothing of earlier frames."""
        if not ((models := self._find_models()) and models.bodies):
            return None
        return chances(models.bodies, scene.small, scene.grid, whole_of(scene.grey), False)

    def find_people(self, scene: Scene, wanted: Wanted) -> None:
        """They are sought in the frame before one that is tracked, if it can be
        foreseen, so that their answer is there in time.
        """
        if not wanted:
            return self._forget_people()
        looks = not self._watcher and self._count % MODELS_EVERY == 0
        if looks and (models := self._find_models()):
            self._watcher = CrowdWatcher(models, self._options.people, self._scheduler)
            self._watcher.follow(scene.motion, scene.cut)
        self._count += 1
        if self._watcher and self._due:
            coming = self._watcher.ask(scene.picture, wanted)
            scene.own_crowd = coming if scene.tracked and self._quick else None
        if self._watcher and scene.tracked:
            scene.crowd = self._crowd = self._watcher.crowd()
            scene.crowd_lag = self._watcher.lag
