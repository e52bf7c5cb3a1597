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
from ...media.video.writers import video_writer
from ...simulator.sitting import Sitting
from ..pipeline.picture import Picture
from ..pipeline.threads import give_way
from ..studio import Studio
from .meter import Meter
from .stroke_timer import StrokeTimer

FILM_HEIGHT, FILM_RATE = 480, 24


class Demo:
    def __init__(
        self, studio: Studio, scene: Source, painting_seconds: float, medium: str = "oil"
    ) -> None:
        self.studio = studio
        studio.scene.plug(scene)
        self.sitting = Sitting(
            studio.project.sheet_for(studio.freeze()), painting_seconds, medium=medium
        )
        self.meter = Meter(StrokeTimer(self.sitting.marks, self.sitting.artwork_at))
        studio.paper.on_paint = self.meter.painted

    def start(self) -> None:
        self.studio.paper.plug(self.sitting)

    def shown(self, picture: Picture) -> None:
        self.meter.shown(picture, self.studio.training)

    def run_headless(self, seconds: float, tell: Callable[[float], None]) -> None:
        """Stand in for the window. `tell` hears the share of the time that has passed."""
        started, last = time.monotonic(), None
        while (done := (time.monotonic() - started) / seconds) < 1:
            if picture := self.studio.pictures.after(last):
                self.shown(last := picture)
            tell(done)

    def film(self, path: Path, stop: threading.Event) -> None:
        """Record the desk beside the live picture, at a steady rate, until told to stop."""
        give_way()
        self.studio.paper.frames.after(None, 10)
        picture = self.studio.pictures.after(None, 10)
        assert picture
        width = 2 * max(1, round(FILM_HEIGHT * picture.image.shape[1] / picture.image.shape[0] / 2))
        desk_width = FILM_HEIGHT * 4 // 3
        canvas = np.zeros((FILM_HEIGHT, desk_width + width, 3), np.uint8)
        metronome, written, photo = Metronome(FILM_RATE), 0, None
        animated = path.suffix.lower() == ".webp"
        with (
            animation_writer(path)
            if animated
            else video_writer(path, size_of(canvas), FILM_RATE, live=True)
        ) as write:
            started = time.monotonic()
            while not stop.is_set() or not written:
                metronome.wait()
                if (newest := self.studio.paper.frames.item) and newest is not photo:
                    photo = newest
                    middle, half = photo.image.shape[1] // 2, photo.image.shape[0] * 2 // 3
                    sheet = photo.image[:, middle - half : middle + half]
                    canvas[:, :desk_width] = shrink(sheet, (desk_width, FILM_HEIGHT))
                picture = self.studio.pictures.item or picture
                canvas[:, desk_width:] = shrink(picture.image, (width, FILM_HEIGHT))
                while written <= (time.monotonic() - started) * FILM_RATE and (
                    not stop.is_set() or not written
                ):
                    write(canvas)
                    written += 1
