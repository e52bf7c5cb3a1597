"""The client's side of learning a style: its trainer, and the link to it."""

import time
from contextlib import ExitStack

import cv2

from ...protocol.messages import Weights
from ...stylizers.style import Needs
from ...synthesis.cores import HALF_THE_CORES
from ...unet.presets import best_for
from ..store.project import Project
from ..threads import Stage
from .embedded import EmbeddedTrainer
from .link import Lessons, Link
from .networks import Networks

TRAINER_START_S, HUNG_S = 60.0, 15.0


class Learning:
    def __init__(
        self,
        project: Project,
        networks: Networks,
        trainer: str | None,
        preset: str,
        needs: Needs,
        lessons: Lessons = dict,
    ) -> None:
        cv2.setNumThreads(HALF_THE_CORES)
        self._project = project
        self._networks = networks
        self._started_at = time.perf_counter()
        can_run = best_for(networks.device.type if networks.device else "cpu").name
        with ExitStack() as stack:
            self.embedded = None if trainer else EmbeddedTrainer()
            if self.embedded:
                stack.callback(self.embedded.close)
                trainer = self.embedded.address
            self.link = Link(str(trainer), project, self._take, preset, can_run, needs, lessons)
            stack.callback(self.link.close)
            self._keeper = Stage("trainer's keeper", self._keep_trainer, pause=0.5)
            stack.callback(self._keeper.stop)
            self._cleanup = stack.pop_all()

    def close(self) -> None:
        self._cleanup.close()

    @property
    def problem(self) -> str:
        starting = self.embedded and time.perf_counter() - self._started_at < TRAINER_START_S
        return self._keeper.problem or ("" if starting else self.link.problem)

    def _take(self, weights: Weights) -> None:
        self._networks.take(self._project.weights, weights.data, weights.revision)

    def _keep_trainer(self) -> None:
        started = time.perf_counter() - self._started_at > TRAINER_START_S
        if self.embedded and started and self.link.silence > HUNG_S:
            self.embedded.process.kill()
        if self.embedded and (address := self.embedded.keep_alive()) != self.link.address:
            self.link.address, self._started_at = address, time.perf_counter()
