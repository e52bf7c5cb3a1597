"""A simulated sitting: the artist paints a printed sheet under the paper camera, in real time."""

import time
from dataclasses import dataclass

import numpy as np

from ..calibration.layout import Sheet
from ..media.pacing import Metronome
from ..media.pictures.images import size_of
from .artist import draw_stroke, plan_strokes
from .camera import DeskCamera, View
from .page import Page

CAMERA_RATE = 8
PAUSE_S = 1.0


@dataclass(frozen=True, eq=False)
class Mark:
    """A spot where a broad stroke clearly changed the paper."""

    uncovered_at: float
    place: np.ndarray
    """x and y as shares of the picture."""
    before: np.ndarray
    after: np.ndarray


class Sitting:
    """A source whose frames show the desk. Painting starts shortly after the first is read."""

    def __init__(self, sheet: Sheet, seconds: float, view: View | None = None) -> None:
        self.page = Page(sheet)
        self.marks: list[Mark] = []
        self._strokes = plan_strokes(sheet.frame, size_of(self.page.picture))
        effort = np.cumsum([stroke.radius for stroke in self._strokes])
        self._due = PAUSE_S + seconds * (effort / effort[-1]) ** 0.8
        self._camera = DeskCamera(self.page.size, view or View(fill=0.95, tilt=16, turn=4))
        self._exposed = self._camera.expose(self.page.image)
        self._metronome, self._started_at, self._done = Metronome(CAMERA_RATE), 0.0, 0

    def _paint_until(self, count: int) -> None:
        picture, before = self.page.picture, self.page.picture.copy()
        for stroke in self._strokes[self._done : count]:
            draw_stroke(picture, stroke)
        index = max(range(self._done, count), key=lambda i: self._strokes[i].radius)
        path, size = self._strokes[index].path, np.array(size_of(picture))
        x, y = path[len(path) // 2].astype(int).clip(3, size - 4)
        old, new = (image[y - 2 : y + 3, x - 2 : x + 3].mean((0, 1)) for image in (before, picture))
        if np.abs(new - old).max() > 40:
            self.marks.append(Mark(self._started_at + self._due[index], (x, y) / size, old, new))
        self._done = count

    def read(self) -> np.ndarray:
        self._metronome.wait()
        self._started_at = self._started_at or time.monotonic()
        count = int(np.searchsorted(self._due, time.monotonic() - self._started_at))
        if count > self._done:
            self._paint_until(count)
            self._exposed = self._camera.expose(self.page.image)
        return self._camera.add_noise(self._exposed)

    def close(self) -> None:
        """There is no device to release."""
