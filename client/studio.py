"""The live pipeline. The window, the demo and scripts all drive this object."""

import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from ..calibration.pdf import stencil_pdf
from ..media.cameras import Camera
from ..media.errors import WetpaintError
from ..media.keyframes import read_painting
from ..media.sources import lasting_name, open_source
from ..protocol.messages import Weights
from ..stylizers.engines import compile_kernels, make_engine
from ..stylizers.live.engine import LiveEngine
from ..stylizers.network.devices import choose_device, use_half_the_cores
from ..stylizers.network.inference import Network
from ..stylizers.network.presets import best_for, preset_named
from ..stylizers.style import Style
from .coach import Coach
from .editing import Editing
from .embedded import EmbeddedTrainer
from .feed import Feed, Frame
from .governor import Governor
from .history import History
from .link import Link
from .paper import Paper
from .project import Project
from .threads import Latest, Stage

SCENE_PIXELS = 1920 * 1080
PAPER_SIZE, PAPER_RATE = (1920, 1080), 8
TRAINER_START_S = 20.0


@dataclass(frozen=True, eq=False)
class Picture:
    """One frame of the live picture."""

    image: np.ndarray
    frame: Frame
    revision: int | None
    """The newest painting revision that it shows. None while it is plain video."""
    uncovered: np.ndarray | None = None


class Studio:
    def __init__(
        self,
        folder: Path,
        trainer: str | None = None,
        engine: str = "live",
        preset: str = "auto",
    ) -> None:
        if preset != "auto":
            preset_named(preset)
        self.engine_name, self.engine = engine, make_engine(engine)
        self.coach, self._governor = Coach(), Governor()
        self.scene = Feed("scene camera", SCENE_PIXELS, urgent=True)
        self.pictures: Latest[Picture] = Latest()
        self.on_picture: Callable[[], None] = lambda: None
        """Called on the stylizer's thread, so it must return quickly."""
        self._device = choose_device()
        self._learnt: tuple[Network | None, int] = None, 0
        self._last_frame: Frame | None = None
        self._made_at: deque[float] = deque(maxlen=60)
        self._started_at = time.monotonic()
        use_half_the_cores()
        with ExitStack() as stack:
            self.project = Project(folder)
            stack.callback(self.project.close)
            self.paper, self.editing = Paper(self.project), Editing(self.project)
            self.history = History(self.project)
            self.controls = self.project.settings.controls
            stack.callback(self._save)
            self._restore_style()
            self.embedded = None if trainer else EmbeddedTrainer()
            if self.embedded:
                stack.callback(self.embedded.close)
                trainer = self.embedded.address
            can_run = best_for(self._device.type).name
            self.link = Link(str(trainer), self.project, self._take_weights, preset, can_run)
            stack.callback(self.link.close)
            self.choose_engine(engine)
            stack.callback(self.scene.plug, None)
            stack.callback(self.paper.plug, None)
            self._stages = [
                Stage("stylizer", self._stylize, urgent=True),
                Stage("paper reader", self.paper.step),
                Stage("edit watcher", self.editing.poll, pause=0.15),
                Stage("saving", self._save, pause=1.0),
                Stage("trainer's keeper", self._keep_trainer, pause=0.5),
            ]
            for stage in self._stages:
                stack.callback(stage.stop)
            self._cleanup = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._cleanup.close()

    def choose_engine(self, name: str) -> None:
        """The first time on a machine, this takes as long as compiling the engine's kernels."""
        compile_kernels(name)
        self.engine_name, self.engine = name, make_engine(name)
        self.link.gaussians = self.engine.wants_gaussians

    def choose_source(self, name: str, now: bool = True) -> None:
        """Unless `now`, a camera that is away is waited for, and not refused."""
        self.scene.plug(source := open_source(name, now=now))
        self.project.remember(source=lasting_name(name, source))

    def choose_paper(self, name: str, now: bool = True, just_shown: bool = False) -> None:
        source = open_source(name, PAPER_SIZE, PAPER_RATE, now) if name else None
        self.paper.watch(source, name := lasting_name(name, source), just_shown)
        self.project.remember(paper=name)

    def choose_sources(self, scene: str, paper: str) -> None:
        """Change both at once. A camera opens only once, so both are let go in case they swap."""
        if scene and scene == paper:
            raise WetpaintError("The scene and the paper need a camera each: choose two.")
        self.scene.plug(None)
        self.paper.plug(None)
        try:
            if scene:
                self.choose_source(scene)
        finally:
            self.choose_paper(paper)

    def freeze(self) -> int:
        """Make the scene's newest frame a keyframe, and return its number."""
        if (frame := self.scene.frames.after(None, timeout=2)) is None:
            raise WetpaintError("There is no picture to freeze: choose a camera or a video first.")
        if isinstance(self.scene.source, Camera):
            self.scene.source.hold = True
        return self.project.add_keyframe(frame.image)

    def freeze_suggestion(self) -> int:
        """Make a keyframe of the recent pose that the paintings cover least."""
        if (suggestion := self.coach.suggestion) is None:
            raise WetpaintError("The paintings cover all that was seen: try a new pose.")
        return self.project.add_keyframe(suggestion.frame)

    def stencil(self, number: int) -> bytes:
        return stencil_pdf(self.project.sheet_for(number), number)

    def load_painting(self, number: int, path: Path) -> None:
        painting, mask = read_painting(path, self.project.keyframes[number].frame)
        self.project.replace_painting(number, painting, mask)

    @property
    def fps(self) -> float:
        now = time.monotonic()
        recent = [made for made in list(self._made_at) if now - made < 2]
        return (len(recent) - 1) / (recent[-1] - recent[0] + 1e-6) if len(recent) > 1 else 0.0

    @property
    def problems(self) -> list[str]:
        """What is wrong at present, a sentence each."""
        starting = self.embedded and time.monotonic() - self._started_at < TRAINER_START_S
        parts = [self.scene, self.paper, *self._stages, *([] if starting else [self.link])]
        return [problem for part in parts if (problem := part.problem)]

    def _restore_style(self) -> None:
        try:
            if self.project.weights:
                self._take_weights(Weights("", self.project.weights))
        except WetpaintError as error:
            self.project.weights = None
            self.project.notices.append(str(error))

    def _take_weights(self, weights: Weights) -> None:
        self._learnt = Network(weights.data, self._device), weights.revision
        self.project.weights = weights.data

    def _save(self) -> None:
        self.project.save()
        if self.controls != self.project.settings.controls:
            self.project.remember(controls=self.controls)

    def _keep_trainer(self) -> None:
        if self.embedded and (address := self.embedded.keep_alive()) != self.link.address:
            self.link.address, self._started_at = address, time.monotonic()

    def _stylize(self) -> None:
        if (frame := self.scene.frames.after(self._last_frame)) is None:
            return
        if self._last_frame is None:
            use_half_the_cores()
        self._last_frame = frame
        painted = self.project.in_use
        style = Style(painted, *self._learnt, self.controls) if painted else Style()
        engine, started = self.engine, time.monotonic()
        result, now = engine.stylize(frame.image, style), time.monotonic()
        if isinstance(engine, LiveEngine) and result.uncovered is not None:
            self._governor.record(now - started, now)
            engine.detail = self._governor.detail
            self.coach.watch(frame.image, result.uncovered, result.revision or 0, now)
        self._made_at.append(now)
        self.pictures.put(Picture(result.image, frame, result.revision, result.uncovered))
        self.on_picture()
