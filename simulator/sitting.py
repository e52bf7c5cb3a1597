"""A simulated sitting: the artist paints a printed sheet under the paper camera, in real time."""

import time
from dataclasses import dataclass

import cv2
import numpy as np

from ..calibration.layout import Sheet
from ..media.pacing import Metronome
from ..media.pictures.images import resize, size_of
from .artist import draw_stroke, plan_strokes
from .camera import DeskCamera, View
from .hand import Hand
from .media import check_medium, pencil, watercolour
from .page import Page

CAMERA_RATE = 8
PAUSE_S, BURST_S, DIP_S = 1.0, 1.4, 0.65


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

    def __init__(
        self, sheet: Sheet, seconds: float, view: View | None = None, medium: str = "oil"
    ) -> None:
        self.page = page = Page(sheet)
        self.marks: list[Mark] = []
        size, view = size_of(page.picture), view or View(fill=0.95, tilt=16, turn=4)
        self._strokes = plan_strokes(sheet.frame, size)
        self._finished: np.ndarray | None = None
        """In a see-through medium: the print under the whole artwork, which the strokes uncover."""
        if check_medium(medium) != "oil":
            art = (watercolour if medium == "watercolour" else pencil)(resize(sheet.frame, size))
            self._finished = cv2.multiply(page.picture, art, scale=1 / 255)
            self._strokes = [s for s in self._strokes if s.radius >= 0.009 * max(size)]
        effort = np.cumsum([stroke.radius for stroke in self._strokes])
        self._due = PAUSE_S + seconds * (effort / effort[-1]) ** 0.8
        self._camera = camera = DeskCamera(page.size, view)
        self._exposed = camera.expose(page.image)
        across = np.ptp([camera.to_photo(np.multiply(page.size, (x, 0.5))) for x in (0, 1)], axis=0)
        self._hand = Hand(float(np.hypot(*across)) / sheet.layout.page_mm[0], view.lamp)
        self._hidden: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self._metronome, self._started_at, self._done = Metronome(CAMERA_RATE), 0.0, 0

    @property
    def finished(self) -> bool:
        return self._done == len(self._strokes)

    def _paint_until(self, count: int) -> np.ndarray:
        """Returns the pixel of the picture where the broadest of the new strokes lies."""
        picture, before = self.page.picture, self.page.picture.copy()
        strokes, self._done = self._strokes[self._done : count], count
        if self._finished is None:
            for stroke in strokes:
                draw_stroke(picture, stroke)
        else:
            wet = np.zeros(picture.shape[:2], np.uint8)
            for stroke in strokes:
                cv2.polylines(
                    wet, [stroke.path.astype(np.int32)], False, (1,), round(2.4 * stroke.radius)
                )
            picture[:] = cv2.copyTo(self._finished, wet, before.copy())
        path = max(strokes, key=lambda stroke: stroke.radius).path
        x, y = spot = path[len(path) // 2].astype(int).clip(3, np.subtract(size_of(picture), 4))
        old, new = (image[y - 2 : y + 3, x - 2 : x + 3].mean((0, 1)) for image in (before, picture))
        if np.abs(new - old).max() > 40:
            self._hidden.append((spot, old, new))
        return spot

    def read(self) -> np.ndarray:
        self._metronome.wait()
        now, page, tip = time.monotonic(), self.page, None
        self._started_at = self._started_at or now
        count = int(np.searchsorted(self._due, now - self._started_at))
        # The artist paints in bursts, and between them takes the brush to the palette.
        if count > self._done and (now - self._started_at - PAUSE_S) % BURST_S < BURST_S - DIP_S:
            tip = self._camera.to_photo(page.corner + self._paint_until(count))
            self._exposed = self._camera.expose(page.image)
        hidden, self._hidden = self._hidden, []
        for spot, old, new in hidden:
            if tip is not None and self._hand.hides(tip, self._camera.to_photo(page.corner + spot)):
                self._hidden.append((spot, old, new))
            else:
                self.marks.append(Mark(now, spot / size_of(page.picture), old, new))
        seen = self._exposed if tip is None else self._hand.over(self._exposed, tip)
        return self._camera.add_noise(seen)

    def close(self) -> None:
        """There is no device to release."""
