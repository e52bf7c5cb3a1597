"""Keeping trust up with new paint at once, and with new weights behind the live picture."""

import math
import time
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...synthesis.masks import disc
from ...synthesis.motion.drawing import words
from ...synthesis.strokes.guiding import cell_gaps
from ...tracking.follower import Held
from ..unet.inference import Network
from .measuring import Trust, measure_trust, small_paint
from .painter import Painter

EASING = 0.04
"""The most by which trust changes in a live frame."""
FRESH_LEVELS = 12
"""Paint that has just changed by more is held, and loses its trust, at once."""
RENEWAL_S = 1.5
"""Live, new weights are tried no more often. A trial costs as much as two frames."""

_thread = ThreadPoolExecutor(1, "trust")


Judgement = tuple[Painter, dict[int, Trust]]


class _Verdict(NamedTuple):
    painter: Painter
    goals: dict[int, tuple[Keyframe, Trust]]
    """By the keyframes' numbers."""


def _repainted(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """The cells in which two small paintings differ."""
    return cv2.dilate(cell_gaps(words(after), words(before)), disc(2)) > FRESH_LEVELS


def holding(trust: Trust, key: Keyframe, newer: Keyframe) -> Trust:
    """A keyframe's trust, with the strokes that a newer revision adds held."""
    if newer is key:
        return trust
    changed = _repainted(*(small_paint(each, size_of(trust.paint)) for each in (key, newer)))
    return replace(trust, held=np.maximum(trust.held, changed))


def _judged(keyframes: Mapping[int, Keyframe], painter: Painter, last: _Verdict | None) -> _Verdict:
    goals = {}
    for number, key in keyframes.items():
        known, goal = (last.goals if last else {}).get(number, (None, None))
        size = size_of((trial := painter.trial(key)).explained)
        if not (goal and known is key and size_of(goal.paint) == size):
            goal = measure_trust(trial, small_paint(key, size))
        goals[number] = key, goal if goal.trial is trial else measure_trust(trial, goal.paint)
    return _Verdict(painter, goals)


def _eased(last: Trust, goal: Trust, changed: np.ndarray | None) -> Trust:
    network, held = last.network, last.held
    if changed is not None:  # A fresh stroke shows at once, and an undone one is gone.
        network, held = network * ~changed, np.maximum(held, changed)
    steps = goal.network - network, goal.held - held
    if max(cv2.norm(step, cv2.NORM_INF) for step in steps) <= EASING:
        return goal
    more_trust, more_held = (step.clip(-EASING, EASING) for step in steps)
    return replace(goal, network=network + more_trust, held=held + more_held)


class TrustKeeper:
    def __init__(self) -> None:
        self._verdict: _Verdict | None = None
        self._coming: Future[_Verdict] | None = None
        self._renewed_at = -math.inf
        self._seen: dict[int, tuple[Keyframe, np.ndarray]] = {}
        """Each keyframe as the last frame had it, with its small paint."""
        self.shown: dict[int, Trust] = {}
        self.held: dict[int, Held] = {}
        """As it will be once fresh strokes have dried. Both are by the keyframes' numbers."""

    @property
    def painter(self) -> Painter | None:
        return self._verdict.painter if self._verdict else None

    def goal_for(self, number: int) -> Trust | None:
        """The newest that has been measured."""
        return self._verdict.goals.get(number, (None, None))[1] if self._verdict else None

    def _newest(
        self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size, live: bool,
        thrift: int,
    ) -> _Verdict:  # fmt: skip
        """Live, only a keyframe that is new holds a frame up."""
        last = self._verdict
        if self._coming and (self._coming.done() or not live):
            coming, self._coming = self._coming, None
            last = coming.result()
        if last is None or not last.painter.suits(keyframes, network, grid):
            last = _judged(keyframes, Painter(keyframes, None if live else network, grid), None)
            self._coming, self._renewed_at = None, -math.inf
        known = {n: key for n, (key, _) in last.goals.items()}
        if known.keys() != keyframes.keys() or any(
            keyframes[n].frame is not known[n].frame for n in known
        ):
            last, known, self._coming = _judged(keyframes, last.painter, last), keyframes, None
        rested = not live or time.perf_counter() > self._renewed_at + RENEWAL_S * thrift
        renewing = rested and not last.painter.knows(keyframes, network)
        if self._coming or not (renewing or known != keyframes):
            return last

        def judge() -> _Verdict:
            painter = Painter(keyframes, network, grid, last.painter) if renewing else last.painter
            return _judged(keyframes, painter, last)

        if not live:
            return judge()
        self._renewed_at = time.perf_counter() if renewing else self._renewed_at
        self._coming = _thread.submit(judge)
        return last

    def _changed(self, key: Keyframe, goal: Trust) -> np.ndarray | None:
        """The cells whose paint is not what the last frame had."""
        last, before = self._seen.get(key.number, (None, goal.paint))
        if last is key:
            return None
        small = small_paint(key, size_of(goal.paint))
        self._seen[key.number] = key, small
        return _repainted(before, small) if before.shape == small.shape else None

    def update(
        self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size, live: bool,
        thrift: int = 1,
    ) -> Judgement | None:  # fmt: skip
        """None without any keyframes."""
        if not keyframes:
            self._verdict, self._coming, self._seen, self.shown, self.held = None, None, {}, {}, {}
            return None
        before = self._verdict.goals if self._verdict else {}
        self._verdict = verdict = self._newest(keyframes, network, grid, live, thrift)
        self._seen = {n: seen for n, seen in self._seen.items() if n in keyframes}
        shown, held = {}, {}
        for number, (key, goal) in verdict.goals.items():
            known, earlier = before.get(number, (None, None))
            faithful = key.finished and goal.faithful
            held[number] = self.held[number] if goal is earlier else Held(goal.held, faithful)
            last, shown[number] = self.shown.get(number, goal), goal
            changed = self._changed(keyframes[number], goal) if live else None
            same = known and known.frame is key.frame and last.held.shape == goal.held.shape
            if live and same and (last is not goal or changed is not None):
                shown[number] = _eased(last, goal, changed)
        self.shown, self.held = shown, held
        return verdict.painter, shown
