"""The people in each frame. They are tracked in a process of their own, which may run late."""

import functools
from concurrent.futures import Future, wait

import numpy as np

from ..media.helpers import Helper, Resident
from ..synthesis.motion.fields import chained
from ..synthesis.motion.flow import warp
from .people.models import Models
from .people.motion import Motion
from .people.options import PeopleOptions, Wanted
from .people.service import Crowd, see
from .people.tracker import PeopleTracker

PATIENCE_S = 0.025
"""A live frame waits so long for its own people."""

HELPER = Helper("people tracker")


class CrowdWatcher:
    """For frames of one size."""

    def __init__(self, models: Models, options: PeopleOptions) -> None:
        self._tracker = Resident(HELPER, functools.partial(PeopleTracker, models, options))
        self._answer: Future[Crowd] | None = None
        self._unseen: tuple[Motion, bool] | None = None
        """The motion since the last frame that the tracker was given, and any cut since."""
        self._crowd: Crowd | None = None

    def _take_answer(self, patience: float | None) -> bool:
        if arrived := bool(self._answer and wait([self._answer], patience).done):
            answer, self._answer = self._answer, None
            self._crowd = answer and answer.result()
        return arrived

    @property
    def coming(self) -> Future[Crowd] | None:
        """The answer for the newest frame, if that has been asked for and not yet taken."""
        return None if self._unseen else self._answer

    def see(
        self, frame: np.ndarray, motion: Motion, cut: bool, wanted: Wanted, live: bool, thrift: int
    ) -> Crowd | None:
        """Live, a late answer is carried along the flow. Before the first, there is None.

        Only the rig is waited for. Things are drawn last, when their answer has long been there.
        """
        behind = motion.flow
        if self._unseen:
            since, cut = self._unseen[0], cut or self._unseen[1]
            followed = np.minimum(motion.followed, warp(since.followed, motion.flow))
            motion = Motion(chained(motion.flow, since.flow), followed, motion.cell)
        if self._take_answer(0 if live else None):
            behind = motion.flow
        self._unseen = motion, cut
        if not self._answer:
            self._answer = self._tracker.submit(see, frame, motion, cut, wanted, thrift)
            self._unseen = None
            patience = PATIENCE_S if wanted is Wanted.ALL else 0
            if self._take_answer(patience if live else None):
                return self._crowd
        self._crowd = self._crowd and self._crowd.carried(behind)
        return self._crowd
