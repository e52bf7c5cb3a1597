"""The one place where strokes from the window, a tablet or a script become paint."""

import itertools
import math
import queue
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any

import cv2
import numpy as np

from ...brushes.surface import Stroke, Surface
from ...brushes.tools import MEDIA, Tool, checked_points
from ...media.errors import WetpaintError
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import stacked
from ...simulator.laying_in import lay_in
from ...synthesis.motion.parts import Part
from ..store.overlaying import with_screen_paint
from ..store.project import Project

DRYING_S = 90.0
"""Oil keeps a third of its wetness for so long: time to blend, and then to paint over."""
SHOW_EVERY_S = 0.25
"""While the simulated artist works. Each showing costs the live picture about a frame."""


class Touch:
    """One stroke, from pen down to pen up. It is one step to undo."""

    def __init__(self, number: int, tool: Tool) -> None:
        self.number, self.tool = number, tool
        self.stroke: tuple[Surface, Stroke] | None = None


Order = tuple[Touch | Callable[[], object], np.ndarray | None, Future[None]]


class Easel:
    """Any thread may ask. One stage calls `step`, which paints all that has come meanwhile."""

    def __init__(self, project: Project) -> None:
        self._project, self._orders = project, queue.SimpleQueue[Order]()
        self._surface: Surface | None = None
        self._showing: Keyframe | None = None
        """The keyframe that the surface holds."""
        self.selected: int | None = None
        """The keyframe that a tablet shows. By default, the newest."""
        self._dried_at = time.monotonic()
        self._laying_in, self.progress = threading.Lock(), 0.0
        self.on_paint: list[Callable[[], object]] = []
        """Called on the easel's thread."""

    def _keyframe(self, number: int) -> Keyframe:
        if (keyframe := self._project.keyframes.get(number)) is None:
            raise WetpaintError(f"There is no keyframe {number}: freeze a frame first.")
        return keyframe

    def touch(self, number: int, tool: Tool) -> Touch:
        return Touch(self._keyframe(number).number, tool)

    def draw(self, touch: Touch, points: Any) -> Future[None]:
        """Carry a stroke on. The future is done once the painting has these points."""
        self._orders.put((touch, checked_points(points), done := Future[None]()))
        return done

    def then(self, job: Callable[[], object]) -> Future[None]:
        """Do something, such as an undo, after the strokes that are still waiting."""
        self._orders.put((job, None, done := Future[None]()))
        return done

    def _surface_of(self, key: Keyframe) -> Surface:
        surface, last, now = self._surface, self._showing, time.monotonic()
        if not (surface and last and last.frame is key.frame):
            surface = self._surface = Surface(stacked(key.painting, key.mask))
        elif last.painting is not key.painting:  # Paper or an undo has been at it.
            surface.paint[:] = stacked(key.painting, key.mask)
        if now - self._dried_at > 1:
            surface.wet *= math.exp((self._dried_at - now) / DRYING_S)
            self._dried_at = now
        return surface

    def _paint(self, touch: Touch, points: np.ndarray) -> None:
        def painted(old: Keyframe) -> tuple[Keyframe, Part]:
            surface = self._surface_of(old)
            if not touch.stroke or touch.stroke[0] is not surface:
                surface.settle()
                touch.stroke = surface, Stroke(surface, touch.tool)
            stroke = touch.stroke[1]
            part = stroke.extend(points)
            inside = surface.paint[part].size
            self._showing = with_screen_paint(old, surface.paint, part) if inside else old
            return self._showing, part if inside else np.s_[0:1, 0:1]

        self._project.revise(self._keyframe(touch.number).number, painted, touch)

    def _waiting(self) -> Iterator[list[Order]]:
        """The orders, with those that carry one stroke on gathered."""
        try:
            orders = [self._orders.get(timeout=0.2)]
        except queue.Empty:
            if self._showing and self._showing.number not in self._project.keyframes:
                self._surface = self._showing = None
            return
        orders += [self._orders.get() for _ in range(self._orders.qsize())]
        yield from (list(group) for _, group in itertools.groupby(orders, lambda order: order[0]))

    def step(self) -> None:
        for orders in self._waiting():
            what, trouble = orders[0][0], None
            try:
                if isinstance(what, Touch):
                    self._paint(
                        what, np.vstack([points for _, points, _ in orders if points is not None])
                    )
                else:
                    for _ in orders:
                        what()
            except Exception as error:  # Whoever asked hears of it.
                trouble = error
            for *_, done in orders:
                done.set_exception(trouble) if trouble else done.set_result(None)
            self._tell()

    def _tell(self) -> None:
        for listener in list(self.on_paint):
            listener()

    @property
    def laying_in(self) -> bool:
        return self._laying_in.locked()

    def start_off(self, number: int, medium: str) -> None:
        """The simulated artist paints all that is bare. It takes a few seconds, and is one step."""
        if medium not in MEDIA:
            raise WetpaintError(f'There is no medium "{medium}": choose {", ".join(MEDIA)}.')
        if (key := self._keyframe(number)).finished:
            raise WetpaintError("It is all painted already: undo, erase, or freeze a new frame.")
        if not self._laying_in.acquire(blocking=False):
            raise WetpaintError("The first strokes are under way: wait a moment.")
        try:
            surface, shown_at = Surface(stacked(key.frame, 0 * key.mask)), 0.0
            last, own = key, ~key.mask

            def laid(old: Keyframe) -> tuple[Keyframe, None]:
                own[(old.mask != last.mask) | (old.painting[..., 1] != last.painting[..., 1])] = 0
                fresh = own & cv2.extractChannel(surface.paint, 3)
                paint = cv2.copyTo(surface.paint, fresh, stacked(old.painting, old.mask))
                return with_screen_paint(old, paint, np.s_[:, :]), None

            for self.progress in lay_in(surface, key.frame, medium):
                if time.monotonic() - shown_at > SHOW_EVERY_S or self.progress == 1:
                    last = self._project.revise(self._keyframe(number).number, laid, surface)
                    self._tell()
                    shown_at = time.monotonic()
        finally:
            self._laying_in.release()
