"""Keeping trust up with new paint at once, and with new weights behind the live picture."""

from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, shrink, size_of, stacked
from ...synthesis.masks import disc
from ...synthesis.motion.drawing import words
from ...synthesis.strokes.laying import cell_gaps
from ...tracking.follower import Held
from ..cutouts.things import Things
from ..unet.inference import Network
from .painter import Painter
from .trust import Trust, measure_trust

EASING = 0.04
"""The most by which trust changes in a live frame."""
FRESH_LEVELS = 12
"""Paint that has just changed by more is held, and loses its trust, at once."""
TRUSTED = 0.5
"""With this much trust all over a finished painting, all that it holds are things added to it."""

_thread = ThreadPoolExecutor(1, "trust")


def _eased(last: Trust, goal: Trust) -> Trust:
    network, held = last.network, last.held
    if goal.paint is not last.paint:  # A fresh stroke shows at once, and an undone one is gone.
        changed = (
            cv2.dilate(cell_gaps(words(goal.paint), words(last.paint)), disc(2)) > FRESH_LEVELS
        )
        network, held = network * ~changed, np.maximum(held, changed)
    steps = goal.network - network, goal.held - held
    if max(cv2.norm(step, cv2.NORM_INF) for step in steps) <= EASING:
        return goal
    more_trust, more_held = (step.clip(-EASING, EASING) for step in steps)
    return replace(goal, network=network + more_trust, held=held + more_held)


class TrustKeeper:
    def __init__(self) -> None:
        self.painter: Painter | None = None
        self._coming: Future[Painter] | None = None
        self._goals: dict[int, tuple[Keyframe, Trust]] = {}
        self.shown: dict[int, Trust] = {}
        """This and the next two are by the keyframes' numbers."""
        self.held: dict[int, Held] = {}
        self.things: dict[int, Things] = {}
        """Both as they will be once fresh strokes have dried."""

    def _choose_painter(
        self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size, live: bool
    ) -> Painter:
        painter = self.painter
        if self._coming and (self._coming.done() or not live):
            coming, self._coming = self._coming, None
            painter = coming.result()
        if painter is None or not painter.suits(keyframes, network, grid):
            painter, self._coming = Painter(keyframes, None if live else network, grid), None
        if self._coming or painter.knows(keyframes, network):
            return painter
        if not live:
            return Painter(keyframes, network, grid, painter)
        self._coming = _thread.submit(Painter, keyframes, network, grid, painter)
        return painter

    def _goal(self, keyframe: Keyframe, painter: Painter) -> Trust:
        known, goal = self._goals.get(keyframe.number, (None, None))
        trial = painter.trial(keyframe)
        size = size_of(trial.explained)
        if goal and known is keyframe and size_of(goal.paint) == size:
            return goal if goal.trial is trial else measure_trust(trial, goal.paint)
        paint = stacked(shrink(keyframe.painting, size), shrink(keyframe.mask, size))
        return measure_trust(trial, paint)

    def update(
        self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size, live: bool
    ) -> tuple[Painter, dict[int, Trust]]:
        painter = self.painter = self._choose_painter(keyframes, network, grid, live)
        goals, shown, held = {}, {}, {}
        for number, key in keyframes.items():
            goal, (known, before) = self._goal(key, painter), self._goals.get(number, (None, None))
            goals[number], shown[number] = (key, goal), goal
            things_only = key.finished and bool(goal.network.min() > TRUSTED)
            held[number] = self.held[number] if goal is before else Held(goal.held, things_only)
            last = self.shown.get(number, goal)
            same = known and known.frame is key.frame and last.held.shape == goal.held.shape
            if live and same and last is not goal:
                shown[number] = _eased(last, goal)
        self._goals, self.shown, self.held = goals, shown, held
        self.things = {number: goal.things for number, (_, goal) in goals.items()}
        return painter, shown
