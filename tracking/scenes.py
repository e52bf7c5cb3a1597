"""Making each frame's scene, with its flow and its people, and choosing which frames to track."""

from collections.abc import Callable

import numpy as np

from ..media.pictures.images import size_of
from ..scheduling.scheduler import Scheduler
from ..synthesis.motion.flow import Flow
from .crowd import CrowdWatcher
from .options import DEFAULTS, TrackingOptions
from .people.models import Models, models_at_hand
from .people.motion import Motion
from .people.options import Wanted
from .people.service import Crowd
from .scene import Scene, grid_for

MODELS_EVERY = 60
"""Frames between checks for the models of people, while they are absent."""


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
        self._last: Scene | None = None
        self._watcher: CrowdWatcher | None = None
        self._crowd: Crowd | None = None
        self._untracked = 0
        """Frames since the last that was tracked."""

    def _is_cut(self, scene: Scene) -> bool:
        lost, crowd = scene.followed < 0.5, self._crowd
        share = self._options.flow.cut_share
        if lost.mean() <= share:
            return False
        return not (crowd and crowd.people and (lost & (crowd.mask < 0.5)).mean() < share / 2)

    def _watch_people(self, scene: Scene, step: Motion, wanted: Wanted, ask: bool) -> None:
        due = not self._watcher and self._count % MODELS_EVERY == 0
        if due and (models := self._find_models()):
            self._watcher = CrowdWatcher(models, self._options.people, self._scheduler)
        self._count += 1
        if not (watcher := self._watcher):
            return
        watcher.follow(step, scene.cut)
        if ask:
            watcher.ask(scene.picture, wanted)
        if scene.tracked:
            scene.crowd = self._crowd = watcher.crowd()

    def next(self, frame: np.ndarray, people: Wanted = Wanted.ALL, stride: int = 1) -> Scene:
        """One frame in `stride` is tracked, and any that the flow does not explain.

        People are sought in the frame before, so that their answer is there in time.
        """
        scene = Scene(frame, grid_for(size_of(frame)), self._options)
        last, self._last = self._last, scene
        last = last if last and last.grid == scene.grid else None
        if last:
            scene.after(last, self._flow)
            scene.cut = self._is_cut(scene)
        step = scene.motion
        if last and not last.tracked:
            scene.flow, scene.followed, _ = step.after(last.motion)
        if last and self._untracked + 1 < stride:
            lost = (scene.followed < 0.5).mean()
            scene.tracked = bool(lost > self._options.flow.carried_share)
        self._untracked = 0 if scene.tracked else self._untracked + 1
        if not (people and last):
            self._watcher, self._crowd, self._count = None, None, 0
        if people:
            hurried = scene.tracked and (not last or last.tracked)
            self._watch_people(scene, step, people, hurried or self._untracked + 1 >= stride)
        return scene
