"""The people in each frame. They are tracked in a process of their own, which may run late."""

import functools
from concurrent.futures import Future

import numpy as np

from ..media.helpers import Helper, Resident
from ..scheduling.scheduler import Scheduler
from .people.models import Models
from .people.motion import Motion
from .people.options import PeopleOptions, Wanted
from .people.service import Crowd, see
from .people.tracker import PeopleTracker

HELPER = Helper("people tracker")


class CrowdWatcher:
    """For frames of one size."""

    def __init__(self, models: Models, options: PeopleOptions, scheduler: Scheduler) -> None:
        self._tracker = Resident(HELPER, functools.partial(PeopleTracker, models, options))
        self._scheduler = scheduler
        self._answer: Future[Crowd] | None = None
        self._unseen: Motion | None = None
        self._cut = False
        """The motion since the last frame that the tracker was given, and any cut since."""
        self._crowd: Crowd | None = None
        self._behind: Motion | None = None
        """The last answer, and the motion since its frame."""

    def _take_answer(self) -> None:
        if self._answer and self._scheduler.is_ready(self._answer):
            answer, self._answer = self._answer, None
            self._crowd, self._behind = answer.result(), self._unseen

    def follow(self, motion: Motion, cut: bool) -> None:
        """For every frame."""
        self._take_answer()
        same = self._behind is self._unseen
        self._unseen = motion.after(self._unseen)
        self._behind = self._unseen if same else motion.after(self._behind)
        self._cut |= cut

    def ask(self, frame: np.ndarray, wanted: Wanted) -> Future[Crowd] | None:
        """For the people in the newest frame, unless the tracker is still busy."""
        if self._answer:
            return None
        self._answer = self._tracker.submit(see, frame, self._unseen, self._cut, wanted)
        self._unseen, self._cut = None, False
        return self._answer

    def crowd(self) -> Crowd | None:
        """The newest answer. Before the first, there is None."""
        self._take_answer()
        return self._crowd

    @property
    def lag(self) -> np.ndarray | None:
        """The flow back to that answer's frame, if it is late."""
        return self._behind.flow if self._behind else None
