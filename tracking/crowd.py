"""The people in each frame. They are tracked in a process of their own, which may run late."""

import functools
import time
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..media.errors import WetpaintError
from ..media.helpers import Helper, Resident
from ..media.pictures.images import size_of
from ..pretrained.catalogue import PEOPLE_MODELS
from ..pretrained.tflite import can_run, network
from ..synthesis.motion.fields import STILL, chained, length, scattered, similarity
from ..synthesis.motion.flow import warp
from .people.landmarks import moved
from .people.models import Models
from .people.motion import Motion
from .people.options import PeopleOptions
from .people.person import Person
from .people.tracker import PeopleTracker
from .rig.cast import scaled

PATIENCE_S, STUCK_S = 0.025, 30.0
"""A live frame waits so long for its own people. After the second, the tracker has hung."""

HELPER = Helper("people tracker")


class Crowd(NamedTuple):
    people: list[Person]
    """In the small picture's pixels."""
    mask: np.ndarray
    """From 0 to 1 for each cell: anyone at all."""
    models: Models

    def carried(self, flow: np.ndarray) -> "Crowd":
        """In a later frame, whose `flow` leads back to theirs."""
        motion, people = Motion(flow, self.mask, 2), []

        def along(points: np.ndarray, by: np.ndarray) -> np.ndarray:
            pose = similarity(by, by + motion.shifts_of(by), np.ones(len(by)))
            return np.column_stack([moved(points[:, :2], pose), points[:, 2:]])

        for person in self.people:
            face, body, features = person.face, person.body, person.face.points[17:]
            face = replace(
                face, mesh=along(face.mesh, features), points=along(face.points, features)
            )
            if body:
                shifts = motion.shifts_of(body.joints[:, :2]) @ np.eye(2, 3)
                body = replace(body, joints=body.joints + shifts)
            hands = tuple(None if hand is None else along(hand, hand) for hand in person.hands)
            people.append(replace(person, face=face, body=body, hands=hands))
        return Crowd(people, warp(self.mask, flow), self.models)


def _see(
    tracker: PeopleTracker, frame: np.ndarray, motion: Motion, cut: bool, thrift: int
) -> Crowd:
    tracker.thrift = thrift
    people, small = tracker.see(frame, motion, cut), (2 * motion.size[0], 2 * motion.size[1])
    masks = [p.mask for p in people if p.mask is not None and size_of(p.mask) == motion.size]
    assert tracker.mask is not None
    return Crowd(
        [replace(scaled(person, size_of(frame), small), mask=None) for person in people],
        functools.reduce(np.maximum, masks, tracker.mask),
        tracker.models,
    )


def warm_up_helper() -> None:
    """In the helper: load the models and the kernels, so that no frame waits for them."""
    scattered(STILL.T, STILL.T, STILL.T, float(length(np.ones((1, 1, 2)))[0, 0]))
    for model in filter(can_run, PEOPLE_MODELS):
        with suppress(WetpaintError):  # A damaged one is reported when it is needed.
            network(model)


class CrowdWatcher:
    """For frames of one size."""

    def __init__(self, models: Models, options: PeopleOptions) -> None:
        self._tracker = Resident(HELPER, functools.partial(PeopleTracker, models, options))
        self._answer: Future[Crowd] | None = None
        self._asked_at = 0.0
        self._unseen: tuple[Motion, bool] | None = None
        """The motion since the last frame that the tracker was given, and any cut since."""
        self._crowd: Crowd | None = None

    def _take_answer(self, patience: float | None) -> bool:
        if arrived := bool(self._answer and wait([self._answer], patience).done):
            answer, self._answer = self._answer, None
            self._crowd = answer and answer.result()
        return arrived

    def see(
        self, frame: np.ndarray, motion: Motion, cut: bool, live: bool, thrift: int
    ) -> Crowd | None:
        """Live, a late answer is carried along the flow. Before the first, there is None."""
        behind = motion.flow
        if self._unseen:
            since, cut = self._unseen[0], cut or self._unseen[1]
            followed = np.minimum(motion.followed, warp(since.followed, motion.flow))
            motion = Motion(chained(motion.flow, since.flow), followed, motion.cell)
        if self._take_answer(0 if live else None):
            behind = motion.flow
        self._unseen = motion, cut
        if not self._answer:
            self._answer = self._tracker.submit(_see, frame, motion, cut, thrift)
            self._unseen, self._asked_at = None, time.perf_counter()
            if self._take_answer(PATIENCE_S if live else None):
                return self._crowd
        elif time.perf_counter() > self._asked_at + STUCK_S:
            self._asked_at = time.perf_counter()
            HELPER.interrupt()
        self._crowd = self._crowd and self._crowd.carried(behind)
        return self._crowd
