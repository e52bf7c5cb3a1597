"""The one place where strokes from the window, a tablet or a script become paint."""

import itertools
import queue
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...brushes.surface import Stroke, Surface
from ...brushes.tools import MEDIA, Tool, checked_points
from ...media.errors import WetpaintError
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.layers import Layer, canvas_scale
from ...media.paintings.pins import Pin, check_pin
from ...media.pictures.images import size_of
from ...simulator.laying_in import lay_in
from ...simulator.palettes import check_palette
from ...synthesis.motion.parts import Part
from ..store.overlaying import with_screen_paint
from ..store.project import Project
from .first_coat import Undercoater

SHOW_EVERY_S = 1.5
"""While the simulated artist works. Each showing is a whole new painting to the engine."""
BEAT_S = 1 / 60
"""A pen reports more often than a screen can show, and each revision has a cost of its own."""
LIVE = "live"
"""In place of a medium: the live picture, as it was when the frame was frozen."""
NOWHERE = np.s_[0:1, 0:1]


class Touch:
    """One stroke, from pen down to pen up. It is one step to undo."""

    def __init__(self, number: int, tool: Tool, pin: str | None) -> None:
        self.number, self.tool, self.pin = number, tool, pin
        self.stroke: tuple[Surface, Stroke] | None = None


@dataclass
class _Work:
    """The layer that is on the easel."""

    number: int
    frame: np.ndarray
    pin: str | None
    layer: Layer
    surface: Surface
    touched_at: float = 0.0


def _layer_of(key: Keyframe, pin: str | None) -> Layer:
    scale = canvas_scale(size := size_of(key.frame))
    if pin is None:
        return key.as_layer(scale)
    paint = key.pins[pin].paint if pin in key.pins else Layer(size, scale)
    return paint.fitted(size, max(scale, paint.scale))


Order = tuple[Touch | Callable[[], object], np.ndarray | None, Future[None]]


class Easel:
    """Any thread may ask. One stage calls `step`, which paints all that has come meanwhile."""

    def __init__(self, project: Project) -> None:
        self._project, self._orders = project, queue.SimpleQueue[Order]()
        self._work: _Work | None = None
        self._due = 0.0
        self.live_coat: tuple[int, Callable[[], Keyframe]] | None = None
        """A keyframe's number, and what gives the live picture's paint on its frame."""
        self.selected: int | None = None
        """The keyframe that a tablet shows. By default, the newest."""
        self._laying_in, self.progress = threading.Lock(), 0.0
        self.on_paint: list[Callable[[], object]] = []
        """Called on the easel's thread."""

    def keyframe(self, number: int) -> Keyframe:
        if (keyframe := self._project.keyframes.get(number)) is None:
            raise WetpaintError(f"There is no keyframe {number}: freeze a frame first.")
        return keyframe

    def touch(self, number: int, tool: Tool, pin: str | None = None) -> Touch:
        return Touch(self.keyframe(number).number, tool, None if pin is None else check_pin(pin))

    def draw(self, touch: Touch, points: Any) -> Future[None]:
        """Carry a stroke on. The future is done once the painting has these points."""
        self._orders.put((touch, checked_points(points), done := Future[None]()))
        return done

    def then(self, job: Callable[[], object]) -> Future[None]:
        """Do something, such as an undo, after the strokes that are still waiting."""
        self._orders.put((job, None, done := Future[None]()))
        return done

    def _work_on(self, key: Keyframe, pin: str | None) -> _Work:
        work, layer = self._work, _layer_of(key, pin)
        same = work and work.frame is key.frame and work.pin == pin
        if not (work and same and work.layer.scale == layer.scale):
            self._work = None  # Two would be a burden together.
            self._work = _Work(
                key.number, key.frame, pin, layer, Surface(layer.read(), layer.scale)
            )
            return self._work
        for part in map(layer.part_of, layer.unshared(work.layer)):  # Paper or an undo did it.
            work.surface.paint[layer.finely(part)] = layer.read(part)
        work.layer = layer
        return work

    def _paint(self, touch: Touch, points: np.ndarray) -> None:
        def painted(old: Keyframe) -> tuple[Keyframe, Part]:
            work, now = self._work_on(old, touch.pin), time.monotonic()
            if not touch.stroke or touch.stroke[0] is not work.surface:
                work.surface.settle(now - work.touched_at)
                touch.stroke = work.surface, Stroke(work.surface, touch.tool)
                work.touched_at = now
            before = work.layer
            if not (part := touch.stroke[1].extend(points)):
                return old, NOWHERE
            work.layer = before.written(part, work.surface.paint[before.finely(part)])
            if touch.pin is None:
                return with_screen_paint(old, before, work.layer, part), part
            hidden = touch.pin in old.pins and not old.pins[touch.pin].shown
            new = replace(old, pins={**old.pins, touch.pin: Pin(work.layer)})
            return new, before.whole if hidden else part

        self._project.revise(self.keyframe(touch.number).number, painted, touch)

    def _waiting(self) -> Iterator[list[Order]]:
        """The orders, with those that carry one stroke on gathered."""
        try:
            orders = [self._orders.get(timeout=0.2)]
        except queue.Empty:
            if self._work and self._work.number not in self._project.keyframes:
                self._work = None
            if self.live_coat and self.live_coat[0] not in self._project.keyframes:
                self.live_coat = None
            return
        orders += [self._orders.get() for _ in range(self._orders.qsize())]
        yield from (list(group) for _, group in itertools.groupby(orders, lambda order: order[0]))

    def step(self) -> None:
        time.sleep(max(0.0, self._due - time.perf_counter()))
        for orders in self._waiting():
            self._due = time.perf_counter() + BEAT_S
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

    def clear(self, number: int) -> None:
        """Take all the paint off. It is one step to undo."""
        with self._project.held():
            key = self.keyframe(number)
            bare = Keyframe(number, key.frame, key.frame, np.zeros_like(key.mask))
            self._project.take_file(bare)

    def offers_live_coat(self, number: int | None) -> bool:
        return bool(self.live_coat and self.live_coat[0] == number)

    def _coats(self, key: Keyframe, medium: str, palette: str) -> Iterator[Layer]:
        """As it grows."""
        coat = Layer(size_of(key.frame), canvas_scale(size_of(key.frame)))
        if medium == LIVE and (offer := self.live_coat):
            yield offer[1]().as_layer(coat.scale)
            return
        surface, shown_at = Surface(coat.read(), coat.scale), 0.0
        for self.progress in lay_in(surface, key.frame, medium, palette):
            if time.monotonic() - shown_at > SHOW_EVERY_S or self.progress == 1:
                yield (coat := coat.written(coat.whole, surface.paint))
                shown_at = time.monotonic()

    def start_off(self, number: int, medium: str, palette: str = "natural") -> None:
        """Lay a first coat under the painter's own paint, in place of any earlier one.

        It takes a few seconds, and is one step to undo.
        """
        key, media = self.keyframe(number), [*MEDIA, *[LIVE] * self.offers_live_coat(number)]
        if medium not in media:
            raise WetpaintError(f'There is no medium "{medium}": choose {", ".join(media)}.')
        coats, coater = self._coats(key, medium, check_palette(palette)), Undercoater()
        if key.finished and not key.coat:
            raise WetpaintError("It is all painted already: undo, erase, or freeze a new frame.")
        if not self._laying_in.acquire(blocking=False):
            raise WetpaintError("The first strokes are under way: wait a moment.")
        try:
            for coat in coats:
                number = self.keyframe(number).number
                self._project.revise(
                    number, lambda old, coat=coat: (coater.lay(old, coat), None), coater
                )
                self._tell()
        finally:
            self._laying_in.release()
