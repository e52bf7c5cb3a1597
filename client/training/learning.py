"""The client's side of learning a style: its trainer, the link to it, and the newest network."""

import sys
import time
from contextlib import ExitStack

import cv2

from ...media.errors import WetpaintError
from ...protocol.messages import Weights
from ...stylizers.style import Needs
from ...synthesis.cores import HALF_THE_CORES
from ...unet.accelerators import may_be_accelerated
from ...unet.inference import Network
from ...unet.presets import best_for
from ..notices import Advice
from ..store.project import Project
from ..threads import Stage
from .embedded import EmbeddedTrainer
from .link import Lessons, Link

TRAINER_START_S, HUNG_S = 60.0, 15.0


class Learning:
    def __init__(
        self,
        project: Project,
        trainer: str | None,
        preset: str,
        needs: Needs,
        lessons: Lessons = dict,
    ) -> None:
        cv2.setNumThreads(HALF_THE_CORES)
        self._project = project
        self._device = None
        """None for the CPU, on which the live network needs no PyTorch."""
        if may_be_accelerated():
            from ...unet.devices import choose_device, device_trouble

            self._device = choose_device()
            project.notices.extend(filter(None, [device_trouble()]))
        self.newest: tuple[Network | None, int] = None, 0
        """The network, and the highest painting revision that it has been trained on."""
        self._started_at = time.monotonic()
        self.restore()
        can_run = best_for(self._device.type if self._device else "cpu").name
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

    def restore(self) -> None:
        """Go back to the project's weights."""
        self.newest = None, 0
        try:
            if self._project.weights.data:
                self._take(Weights("", self._project.weights.data))
        except WetpaintError as error:
            aside = self._project.weights.set_aside()
            self._project.notices.append(Advice(f"{error} The old file is kept as {aside}."))

    def close(self) -> None:
        self._cleanup.close()

    @property
    def problem(self) -> str:
        starting = self.embedded and time.monotonic() - self._started_at < TRAINER_START_S
        return self._keeper.problem or ("" if starting else self.link.problem)

    def _take(self, weights: Weights) -> None:
        self.newest = Network(weights.data, self._device), weights.revision
        if "torch" in sys.modules:
            from ...unet.devices import use_half_the_cores

            use_half_the_cores()
        self._project.weights.data = weights.data

    def _keep_trainer(self) -> None:
        started = time.monotonic() - self._started_at > TRAINER_START_S
        if self.embedded and started and self.link.silence > HUNG_S:
            self.embedded.process.kill()
        if self.embedded and (address := self.embedded.keep_alive()) != self.link.address:
            self.link.address, self._started_at = address, time.monotonic()
