"""Choosing the cameras, and the engine that suits what they show."""

from pathlib import Path

from ...media.devices.sources import SourceName, checked_name, lasting_name, open_source
from ...media.errors import WetpaintError
from ...media.meshes.reading import SUFFIXES as MESH_SUFFIXES
from ...media.pictures.images import size_of
from ...stylizers.engines import compile_kernels
from ..painting.paper import Paper
from ..pipeline.engine_host import EngineHost
from ..pipeline.feed import Feed
from ..pipeline.picture import Picture
from ..pipeline.turntable import SphereEngine, Turntable
from ..store.project import Project
from ..threads import Latest

SCENE_SIZE = 1280, 720
PAPER_SIZE = 1920, 1080
PAPER_RATE = 8
"""Frames a second. More would only be dropped by the reader."""


class Sources:
    def __init__(
        self,
        project: Project,
        scene: Feed,
        paper: Paper,
        engine_host: EngineHost,
        pictures: Latest[Picture],
    ) -> None:
        self._project = project
        self._scene = scene
        self._paper = paper
        self._engine_host = engine_host
        self._pictures = pictures

    def choose_engine(self, name: str) -> None:
        """The first time on a machine, this takes as long as compiling the engine's kernels."""
        if isinstance(self._scene.source, Turntable):
            raise WetpaintError("A model is painted from a sphere: choose a camera first.")
        engine = self._engine_host.make(name)
        compile_kernels(name)
        self._engine_host.put_up(name, engine)
        self._project.remember(engine=name)

    def choose_scene(self, name: SourceName, now: bool = True) -> None:
        """Unless `now`, a camera that is away is waited for, and not refused."""
        name = checked_name(name)
        if Path(name).suffix.lower() in MESH_SUFFIXES and "://" not in name:
            engine = SphereEngine(source := Turntable(Path(name)))
            engine.compile()
            self._engine_host.put_up("model", engine)
            self._scene.plug(source)
        else:
            # Paintings fit best on frames of the size that they were made on.
            own = {} if self._project.style.travelled else self._project.keyframes_of()
            keyframes = [self._project.snapshot(number) for number in own]
            size = size_of(keyframes[-1].frame) if keyframes else SCENE_SIZE
            self._scene.plug(source := open_source(name, size, now=now))
            if self._engine_host.engine.needs.sphere:
                self.choose_engine(self._project.settings.engine)
        self._project.remember(source=lasting_name(name, source))

    def choose_paper(self, name: SourceName, now: bool = True, just_shown: bool = False) -> None:
        name = checked_name(name)
        source = open_source(name, PAPER_SIZE, PAPER_RATE, now) if name else None
        self._paper.watch(source, name := lasting_name(name, source), just_shown)
        self._project.remember(paper=name)

    def choose_both(self, scene: str, paper: str) -> None:
        """Change both at once. A camera opens only once, so both are let go in case they swap."""
        if scene and scene == paper:
            raise WetpaintError("The scene and the paper need a camera each: choose two.")
        self._scene.plug(None)
        self._paper.plug(None)
        try:
            if scene:
                self.choose_scene(scene)
        finally:
            self.choose_paper(paper)

    def rest(self) -> None:
        """Let the cameras and the trainer go, until `wake`."""
        self._scene.plug(None)
        self._paper.watch(None, "")
        self._engine_host.rest()
        self._pictures.put(None)

    def wake(self) -> None:
        settings = self._project.settings
        self.choose_engine(settings.engine)
        if settings.source:
            self.choose_scene(settings.source, now=False)
        self.choose_paper(settings.paper, now=False)
