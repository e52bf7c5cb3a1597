"""The demo: a simulated sitting, plugged into a real studio."""

import threading
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...media.devices.sources import Source
from ...media.pacing import Metronome
from ...media.pictures.images import shrink, size_of
from ...media.video.animation import animation_writer
from ...media.video.writers import live_writer
from ...scheduling.priority import give_way
from ...simulator.sitting import Sitting
from ..pipeline.picture import Picture
from ..studio import Studio
from .meter import Meter
from .stroke_timer import StrokeTimer

FILM_HEIGHT, FILM_RATE = 480, 24
TRAINER_WAIT_S = 30.0


class Demo:
    def __init__(
        self, studio: Studio, scene: Source, painting_seconds: float, medium: str = "oil"
    ) -> None:
        self.studio = studio
        studio.scene.plug(scene)
        self.sitting = Sitting(
            studio.project.stencils.issue(studio.freeze()), painting_seconds, medium=medium
        )
        self.meter = Meter(StrokeTimer(self.sitting.marks, self.sitting.artwork_at))
        studio.paper.on_paint = self.meter.painted
        self.started_at: float | None = None

    def _trainer_is_up(self) -> bool:
        """One that the user has named may never answer, and is not waited for."""
        learning = self.studio.engine_host.learning
        return not (learning and learning.embedded) or self.studio.engine_host.training is not None

    def start_when_ready(self, stop: threading.Event) -> None:
        """The artist sits down once the studio has loaded, as after printing a real sheet."""
        engine_host = self.studio.engine_host
        while not (engine_host.settled.wait(0.1) or engine_host.problem or stop.is_set()):
            pass
        deadline = time.perf_counter() + TRAINER_WAIT_S
        while not (self._trainer_is_up() or time.perf_counter() > deadline or stop.wait(0.1)):
            pass
        self.start()

    def start(self) -> None:
        self.studio.paper.plug(self.sitting)
        self.started_at = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return 0.0 if self.started_at is None else time.perf_counter() - self.started_at

    def shown(self, picture: Picture) -> None:
        self.meter.shown(picture, self.studio.engine_host.training)

    def run_headless(self, seconds: float, tell: Callable[[float], None]) -> None:
        """Stand in for the window. `tell` hears the share of the time that has passed."""
        last = None
        while (done := self.elapsed / seconds) < 1:
            if picture := self.studio.pictures.after(last):
                self.shown(last := picture)
            tell(done)

    def film(self, path: Path, stop: threading.Event) -> None:
        """Record the desk beside the live picture, until told to stop. It skips, and never lags."""
        give_way()
        self.studio.paper.frames.after(None, 10)
        picture = self.studio.pictures.after(None, 10)
        assert picture
        width = 2 * max(1, round(FILM_HEIGHT * picture.image.shape[1] / picture.image.shape[0] / 2))
        desk_width = FILM_HEIGHT * 4 // 3
        canvas = np.zeros((FILM_HEIGHT, desk_width + width, 3), np.uint8)
        metronome, photo, drawn = Metronome(FILM_RATE), None, None
        animated = path.suffix.lower() == ".webp"
        with (
            animation_writer(path) if animated else live_writer(path, size_of(canvas), FILM_RATE)
        ) as write:
            while not (stop.is_set() and drawn):
                metronome.wait()
                picture = self.studio.pictures.item or picture
                if picture is drawn and not animated:
                    continue
                if (newest := self.studio.paper.frames.item) and newest is not photo:
                    photo = newest
                    middle, half = photo.image.shape[1] // 2, photo.image.shape[0] * 2 // 3
                    sheet = photo.image[:, middle - half : middle + half]
                    canvas[:, :desk_width] = shrink(sheet, (desk_width, FILM_HEIGHT))
                canvas[:, desk_width:] = shrink((drawn := picture).image, (width, FILM_HEIGHT))
                write(canvas)
