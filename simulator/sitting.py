"""A simulated sitting: the artist paints a printed sheet under the paper camera, in real time."""

import time
from dataclasses import dataclass

import cv2
import numpy as np

from ..brushes.surface import Surface
from ..calibration.sheet.layout import Sheet
from ..media.pacing import Metronome
from ..media.paintings.alpha import laid_over
from ..media.pictures.images import resize, size_of
from ..media.pictures.rects import around
from .artist import PlannedStroke, draw_stroke, palette, plan_strokes
from .camera import DeskCamera, View
from .hand import Hand
from .media import check_medium, pencil, watercolour
from .page import Page

CAMERA_RATE = 8
PAUSE_S, BURST_S, DIP_S = 1.0, 1.4, 0.65
SECTORS = 6
"""In each burst the hand goes once round the picture, and stops this many times."""
SAMPLED = 700
"""About this many strokes are drawn by lot, whatever their size and colour, to be timed."""
JUST_VISIBLE = 10
"""Levels. A stroke that changes the paper by less cannot be told from the camera's noise."""


@dataclass(frozen=True, eq=False)
class Mark:
    """One stroke, at N points along it."""

    places: np.ndarray
    """(N, 2): x and y as shares of the picture."""
    before: np.ndarray
    after: np.ndarray
    """(N, 3): the artwork there, on white paper."""
    drawn_at: float
    uncovered_at: float
    """When the camera first had most of it clear of the hand and its shadow."""


def _timetable(
    strokes: list[PlannedStroke], seconds: float
) -> tuple[list[PlannedStroke], np.ndarray]:
    """The strokes in the order in which they leave the brush, and when each does."""
    effort = np.cumsum([stroke.radius for stroke in strokes])
    burst = seconds * (effort / effort[-1]) ** 0.8 // BURST_S
    middles = np.array([stroke.path.mean(axis=0) for stroke in strokes])
    x, y = (middles - middles[0]).T
    sector = np.floor(np.arctan2(y, x) / (2 * np.pi) % 1 * SECTORS)
    due = PAUSE_S + burst * BURST_S + sector / SECTORS * (BURST_S - DIP_S)
    order = np.argsort(due, kind="stable")
    return [strokes[i] for i in order], due[order]


class Sitting:
    """A source whose frames show the desk. Painting starts shortly after the first is read."""

    def __init__(
        self, sheet: Sheet, seconds: float, view: View | None = None, medium: str = "oil"
    ) -> None:
        self.page = page = Page(sheet)
        self.marks: list[Mark] = []
        """The sampled strokes that have been uncovered."""
        size, view = size_of(page.picture), view or View(fill=0.95, tilt=16, turn=4)
        strokes = plan_strokes(palette(sheet.frame), size)
        self._surface = Surface(np.zeros((*size[::-1], 4), np.uint8))
        self._bare = page.picture.copy(), page.artwork.copy()
        self._finished: tuple[np.ndarray, np.ndarray] | None = None
        """In a see-through medium: the page's picture and artwork, which the strokes uncover."""
        if check_medium(medium) != "oil":
            art = (watercolour if medium == "watercolour" else pencil)(resize(sheet.frame, size))
            self._finished = cv2.multiply(page.picture, art, scale=1 / 255), art
            strokes = [stroke for stroke in strokes if stroke.radius >= 0.009 * max(size)]
        self._strokes, self._due = _timetable(strokes, seconds)
        self._sampled = np.random.default_rng(0).random(len(strokes)) < SAMPLED / len(strokes)
        self._camera = camera = DeskCamera(page.size, view)
        self._exposed = camera.expose(page.image)
        across = np.ptp([camera.to_photo(np.multiply(page.size, (x, 0.5))) for x in (0, 1)], axis=0)
        self._hand = Hand(float(np.hypot(*across)) / sheet.layout.page_mm[0], view.lamp)
        self._hidden: list[tuple[np.ndarray, np.ndarray, float]] = []
        self._metronome, self._started_at, self._done = Metronome(CAMERA_RATE), 0.0, 0

    @property
    def finished(self) -> bool:
        return self._done == len(self._strokes)

    def artwork_at(self, places: np.ndarray) -> np.ndarray:
        """(N, 3): what the artwork now shows at these shares of the picture."""
        return colours_at(self.page.artwork, places)

    def _lay(self, strokes: list[PlannedStroke]) -> None:
        page = self.page
        if self._finished:
            (picture, artwork), wet = self._finished, np.zeros(page.picture.shape[:2], np.uint8)
            for stroke in strokes:
                width = round(2.4 * stroke.radius)
                cv2.polylines(wet, [stroke.path.astype(np.int32)], False, (1,), width)
            cv2.copyTo(artwork, wet, page.artwork)
            page.picture[:] = cv2.copyTo(picture, wet, page.picture.copy())
        elif part := around(filter(None, [draw_stroke(self._surface, each) for each in strokes])):
            for shown, bare in zip((page.picture, page.artwork), self._bare, strict=True):
                shown[part] = laid_over(self._surface.paint[part], bare[part])
        points = np.concatenate([stroke.path for stroke in strokes]) + page.corner
        reach = 3 * max(stroke.radius for stroke in strokes)
        box = points.min(axis=0) - reach, points.max(axis=0) + reach
        self._camera.expose_again(self._exposed, page.image, *box)

    def _paint_until(self, count: int, now: float) -> np.ndarray:
        """Returns the pixel of the picture at which the brush ends."""
        size, strokes = size_of(self.page.picture), self._strokes[self._done : count]
        for stroke, sampled in zip(strokes, self._sampled[self._done : count], strict=True):
            if sampled:
                places = (stroke.path / size).clip(0.01, 0.99)
                self._hidden.append((places, self.artwork_at(places), now))
        self._lay(strokes)
        self._done = count
        return strokes[-1].path[-1].clip(0, size)

    def _uncover(self, tip: np.ndarray | None, now: float) -> None:
        page, hidden, self._hidden = self.page, self._hidden, []
        for places, before, drawn_at in hidden:
            points = map(self._camera.to_photo, page.corner + places * size_of(page.picture))
            if tip is not None and np.mean([self._hand.hides(tip, p) for p in points]) >= 0.5:
                self._hidden.append((places, before, drawn_at))
                continue
            after = self.artwork_at(places)
            changed = np.abs(after - before).max(axis=1) >= JUST_VISIBLE
            if changed.mean() >= 0.5:
                about = places[changed], before[changed], after[changed]
                self.marks.append(Mark(*about, drawn_at, now))

    def read(self) -> np.ndarray:
        self._metronome.wait()
        now, tip = time.perf_counter(), None
        self._started_at = self._started_at or now
        # Between bursts nothing is due, and the brush is at the palette.
        if (count := int(np.searchsorted(self._due, now - self._started_at))) > self._done:
            tip = self._camera.to_photo(self.page.corner + self._paint_until(count, now))
        self._uncover(tip, now)
        seen = self._exposed if tip is None else self._hand.over(self._exposed, tip)
        return self._camera.add_noise(seen)

    def close(self) -> None:
        """There is no device to release."""


def colours_at(image: np.ndarray, places: np.ndarray) -> np.ndarray:
    """(N, channels) float: the means of small squares at (N, 2) shares of an image's sides."""
    side = max(1, round(image.shape[1] / 400))
    steps = np.arange(-(side // 2), side - side // 2)
    x, y = (
        ((share * length).astype(int)[:, None] + steps).clip(0, length - 1)
        for share, length in zip(places.T, size_of(image), strict=True)
    )
    return image[y[:, :, None], x[:, None, :]].reshape(len(places), side**2, -1).mean(axis=1)
