"""Recognition now and then, and acting on it a few frames later."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass

import numpy as np

from ..media.pacing import Allowance
from ..scheduling.scheduler import Scheduler
from ..synthesis.motion.fields import chained
from .layered import Layered
from .models import Model
from .scene import Scene
from .subjects.recognition import Finding, RecognitionRequest, recognise

SLOW_BEAT, BEAT, QUICK_BEAT = 120, 40, 8
"""Frames between looks: when all is well, with a tear or a stranger, and when something is new."""
DINOV2_BEAT = 90
"""In a file, looks that need DINOv2 keep to one in so many frames, much as live ones do."""
HURRIED = 10**6
NEWS = 0.04
"""The share of the frame that must have torn since the last look, to bring the next forward."""
DELAY = 20
"""In a file, a look is acted on exactly this many frames later, so that runs repeat."""
SHARE_OF_A_CORE, SAVED_S = 0.15, 1.0
"""Live looks keep to this, or on a slow machine they would never pause. A cut does not wait."""


@dataclass
class _Pending:
    answer: Future[list[Finding]]
    asked: list[tuple[Layered, int]]
    since: np.ndarray
    """From the newest frame to the one that is being looked at."""
    age: int = 0


class Redetector:
    def __init__(self, load: Callable[[], Model | None], scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._load = load
        self._pending: _Pending | None = None
        self._idle, self._urgent, self._doubt = 0, False, 0.0
        self._credit = DINOV2_BEAT
        """A file's allowance, in frames."""
        self._allowance = Allowance(SHARE_OF_A_CORE, SAVED_S)

    def _look(self, scene: Scene, questions: list[RecognitionRequest]) -> list[Finding]:
        started = time.perf_counter()
        findings = recognise(scene, questions, self._load)
        if all(each.study or each.people for each in questions):  # Meeting a keyframe is free.
            self._allowance.spend(time.perf_counter() - started)
        return findings

    def _ask(self, scene: Scene, followers: list[Layered]) -> _Pending:
        self._idle, self._urgent = 0, False
        if not all(each.cast for each in followers):  # Many cuts must not add up to a long debt.
            self._credit = max(self._credit - DINOV2_BEAT, -DINOV2_BEAT)
        self._doubt = min(each.doubt for each in followers)
        questions = [each.question(scene) for each in followers]
        answer = self._scheduler.submit(lambda: self._look(scene, questions))
        return _Pending(answer, [(each, each.era) for each in followers], 0 * scene.flow)

    def _apply(self, pending: _Pending, scene: Scene, at_once: bool) -> None:
        self._pending = None
        for (follower, era), finding in zip(pending.asked, pending.answer.result(), strict=True):
            if follower.era == era:
                follower.apply(finding, pending.since, scene, at_once)
            elif finding.study:
                follower.part(finding.study)

    def wait(self) -> None:
        if pending := self._pending:
            pending.answer.exception()

    def hurry(self) -> None:
        """Look again as soon as the thread is free."""
        self._idle = HURRIED

    def put_off(self) -> None:
        """A file's frame is a keyframe, so only the next one needs a look."""
        self._urgent = True

    def step(self, scene: Scene, followers: list[Layered], lost: bool) -> None:
        """When the followers are `lost`, a file waits for the answer, and a live frame does not."""
        self._idle, self._urgent = self._idle + 1, self._urgent or lost
        waits = self._scheduler.waits
        doubt = min(each.doubt for each in followers)
        self._doubt = min(self._doubt, doubt)
        if (pending := self._pending) and pending.since.shape != scene.flow.shape:
            self._pending = None
        if pending := self._pending:
            pending.since, pending.age = chained(scene.flow, pending.since), pending.age + 1
            if not (self._urgent or pending.age >= DELAY if waits else pending.answer.done()):
                return
            self._apply(pending, scene, at_once=False)
        if self._urgent and waits:
            return self._apply(self._ask(scene, followers), scene, at_once=lost)
        settled = all(
            (each.study or each.cast) and not any(s.stranger for s in each.subjects)
            for each in followers
        )
        beat = SLOW_BEAT if settled and doubt < NEWS / 4 else BEAT
        news = doubt > self._doubt + NEWS or self._idle >= HURRIED
        # A look that is merely due leaves half of the savings for something new.
        affordable = self._allowance.left(time.perf_counter()) > (0 if news else SAVED_S / 2)
        self._credit = min(self._credit + 1, DINOV2_BEAT)
        affordable = self._credit >= 0 if waits else affordable
        due = self._idle >= (QUICK_BEAT if news else beat) and affordable
        if self._urgent or due:
            self._pending = self._ask(scene, followers)
