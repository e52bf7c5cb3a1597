"""The engine and its trainer. The first ones get ready behind the plain picture."""

import logging
import threading
from collections.abc import Generator, Mapping
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from ...brushes.strokes import compile_brushes
from ...media.errors import WetpaintError, has_torch
from ...media.paintings.keyframes import Keyframe
from ...pretrained.catalogue import Model
from ...pretrained.errand import Errand
from ...protocol.messages import Status
from ...protocol.transport import host_of
from ...scheduling.scheduler import Background
from ...stylizers.engines import compile_kernels, forget_people, make_engine
from ...stylizers.style import Engine, Staged
from ..store.project import Project
from ..store.styles import StoredStyle
from ..training.networks import Networks

if TYPE_CHECKING:
    from ..training.learning import Learning

RETRY_S = 3.0

log = logging.getLogger(__name__)


class EngineHost:
    def __init__(self, project: Project, name: str, trainer: str | None, preset: str) -> None:
        if trainer:
            host_of(trainer)  # A wrong address is refused at once.
        self._project, self._trainer, self._preset = project, trainer, preset
        self.scheduler = Background()
        self.networks = Networks(project)
        self.name = name
        self.engine = self.make(name)
        self._unready: Engine | None = self.engine
        self.learning: Learning | None = None
        """None at first, for faces and models, and without torch.

        Brushwork then paints with the weights that it has, or from a colour table.
        """
        self.problem = ""
        self.errand: Errand | None = None
        self._resting, self._changing = False, threading.RLock()
        self.compiled, self.settled, self._closed = (threading.Event() for _ in range(3))
        """Whether the first engine can paint, and whether all that it needs has been loaded."""
        project.remember(engine=name)
        self._starter = threading.Thread(target=self._start, args=(name,), name="starter")
        self._starter.start()

    def make(self, name: str) -> Engine:
        return make_engine(name, scheduler=self.scheduler)

    @property
    def ready(self) -> bool:
        return self.engine is not self._unready

    @property
    def training(self) -> Status | None:
        """The trainer's last word, if there is one."""
        return learning.link.status if (learning := self.learning) else None

    def _start(self, name: str) -> None:
        while not self.settled.is_set():
            try:
                compile_kernels(name)
                self._unready = None
                self.compiled.set()
                compile_brushes()
                self._match_learning()
                self.problem = ""
                self.settled.set()
            except Exception as error:
                log.exception("The engine did not start.")
                known = isinstance(error, WetpaintError)
                self.problem = str(error) if known else f"The engine did not start ({error})."
                if self._closed.wait(RETRY_S):
                    return

    def _match_models(self, wanted: list[Model]) -> None:
        if self.errand and self.errand.wanted != wanted:
            self.errand.close()
            self.errand = None
        self.errand = self.errand or (Errand(wanted) if wanted else None)

    def lessons(self, keyframes: Mapping[int, Keyframe]) -> Mapping[int, Keyframe]:
        return engine.lessons(keyframes) if isinstance(engine := self.engine, Staged) else keyframes

    def _match_learning(self) -> None:
        """Fetch models, and start or stop the trainer, as the engine needs."""
        with self._changing:
            needs = self.engine.needs
            self._match_models([] if self._resting else needs.models)
            if needs.trainer and not self._resting:
                self.networks.choose_device()
                self.load_network(self._project.style)
            if self._resting or not (needs.trainer and has_torch()):
                learning, self.learning = self.learning, None
                if learning:
                    learning.close()
                return
            from ..training import learning

            self.learning = self.learning or learning.Learning(
                self._project, self.networks, self._trainer, self._preset, needs, self.lessons
            )
            self.learning.link.needs = needs

    def load_network(self, style: StoredStyle) -> None:
        self.networks.load(style.weights, foreign=self._project.is_as_it_came(style))

    @contextmanager
    def changing_lessons(self) -> Generator[None]:
        """For a block after which other keyframes are in use. The trainer then starts afresh."""
        with learning.link.new_session() if (learning := self.learning) else nullcontext():
            yield

    def put_up(self, name: str, engine: Engine) -> None:
        """Change to an engine that has been compiled."""
        with self._changing:
            self.name, self.engine, self._resting = name, engine, False
            self._match_learning()

    def renew(self) -> None:
        """Change to an engine of the same kind that has seen nobody."""
        with self._changing:
            if self.ready and not self.engine.needs.sphere:
                self.engine = self.make(self.name)
                if isinstance(self.engine, Staged):
                    forget_people()

    def rest(self) -> None:
        """Let the trainer go, until the next engine is put up."""
        self._resting = True
        self._match_learning()

    def close(self) -> None:
        self._closed.set()
        self.rest()
        self._starter.join()
