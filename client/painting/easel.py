"""The one place where strokes from the window, a tablet or a script become paint."""

import itertools
import queue
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...brushes.catalogue import MEDIA
from ...brushes.filling import Photo
from ...brushes.strokes import Stroke, legs_of
from ...brushes.surface import Surface, TiledSurface
from ...brushes.tools import Tool, checked_points
from ...media.errors import WetpaintError
from ...media.paintings.document import COAT, PAINT, Document, canvas_scale, canvas_size
from ...media.paintings.layers import FILTER_REACH, Layer
from ...media.paintings.pins import WALL, check_pin
from ...media.pictures.images import size_of
from ...media.pictures.rects import Rect, around, covering
from ...simulator.palettes import check_detail, check_palette
from ..store.overlaying import with_screen_paint
from ..store.project import Project
from ..store.revisions import Gesture
from ..store.snapshots import Snapshot
from .first_coat import Undercoater
from .stencilling import check_person, on_the_person, photo_of

SHOW_EVERY_S = 1.5
"""While the simulated artist works. Each showing is a whole new painting to the engine."""
BEAT_S = 1 / 60
"""A pen reports more often than a screen can show, and each revision has a cost of its own."""
LIVE = "live"
"""In place of a medium: the live picture, as it was when the frame was frozen."""


class Touch:
    """One stroke, from pen down to pen up. It is one step to undo."""

    def __init__(
        self, number: int, tool: Tool, pin: str | None, gesture: Gesture, only_person: bool
    ) -> None:
        self.only_person = only_person
        self.number = number
        self.tool = tool
        self.pin = pin
        self.gesture = gesture
        self.stroke: Stroke | None = None


@dataclass
class _Work:
    """The layer that is on the easel."""

    number: int
    name: str
    surface: TiledSurface
    touched_at: float


Order = tuple[Touch | Callable[[], object], np.ndarray | None, Future[None]]


class Easel:
    """Any thread may ask. One stage calls `step`, which paints all that has come meanwhile."""

    def __init__(self, project: Project) -> None:
        self._project, self._orders = project, queue.SimpleQueue[Order]()
        self._work: _Work | None = None
        self._due = 0.0
        self.live_coat: tuple[int, Callable[[], Document]] | None = None
        """A keyframe's number, and what gives the live picture's paint on its frame."""
        self.stand_in: Callable[[int], Callable[[], Layer] | None] = lambda _number: None
        """For any other keyframe: what paints its frame as the live picture would."""
        self.selected: int | None = None
        """The keyframe that a tablet shows. By default, the newest."""
        self._laying_in, self.progress = threading.Lock(), 0.0
        self.on_paint: list[Callable[[], object]] = []
        """Called on the easel's thread."""
        self.before_coat: Callable[[int, str], None] = lambda _number, _kind: None
        """Hears of a keyframe that is to get a first coat, and of what kind."""

    def touch(
        self, number: int, tool: Tool, pin: str | None = None, gesture: Gesture | None = None,
        only_person: bool = False,
    ) -> Touch:  # fmt: skip
        pin = None if pin is None else check_pin(pin)
        number = self._project.snapshot(number).number
        return Touch(number, tool, pin, gesture or Gesture(), only_person and pin != WALL)

    def draw(self, touch: Touch, points: Any) -> Future[None]:
        """Carry a stroke on. The future is done once the painting has these points."""
        self._orders.put((touch, checked_points(points), done := Future[None]()))
        return done

    def then(self, job: Callable[[], object]) -> Future[None]:
        """Do something, such as an undo, after the strokes that are still waiting."""
        self._orders.put((job, None, done := Future[None]()))
        return done

    def _stroke_on(
        self, document: Document, touch: Touch, photo: Photo | None
    ) -> tuple[TiledSurface, Stroke]:
        name = touch.pin or PAINT
        layer = document.canvas(name)
        work = self._work
        now = time.perf_counter()
        wanted = touch.number, name, layer.size
        if not (work and (work.number, work.name, work.surface.size) == wanted):
            surface = TiledSurface(layer, document.frame_size)
            self._work = work = _Work(touch.number, name, surface, now)
        work.surface.layer = layer  # Paper or an undo may have changed it.
        if not (touch.stroke and touch.stroke.surface is work.surface):
            work.surface.settle(now - work.touched_at)
            work.touched_at = now
            touch.stroke = Stroke(work.surface, touch.tool, photo)
        return work.surface, touch.stroke

    def _paint(self, touch: Touch, points: np.ndarray) -> None:
        # The sitter is looked for before the project is held.
        sitters = self._project.snapshot(touch.number).sitters
        fills = touch.tool.brush == "fill" and touch.pin != WALL and not touch.stroke
        photo = photo_of(sitters) if fills else None
        if touch.only_person:
            check_person(sitters)

        def painted(old: Snapshot) -> tuple[Document, Rect | None]:
            document = old.document
            size = document.frame_size
            surface, stroke = self._stroke_on(document, touch, photo)
            rects = []
            for leg in legs_of(points, touch.tool):
                before = surface.layer
                if not (rect := stroke.extend(leg)) or surface.layer is before:
                    continue
                if touch.only_person:
                    surface.layer = on_the_person(before, surface.layer, rect, sitters)
                rects.append(rect := covering(rect, size, size, FILTER_REACH))
                if touch.pin:
                    document = document.with_layers({touch.pin: surface.layer})
                    document = document.showing(touch.pin, True)
                else:
                    document = with_screen_paint(document, old.frame, before, surface.layer, rect)
            return document, around(rects) if document.hidden == old.document.hidden else None

        self._project.revise(touch.number, painted, touch.gesture, brushed=True)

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
        if (snapshot := self._project.snapshot(number)).keyframe.painted:
            self._project.take_file(number, Document(snapshot.document.frame_size))

    def _live_coat(self, number: int) -> Callable[[], Layer] | None:
        if (caught := self.live_coat) and caught[0] == number:
            return lambda: caught[1]().layer(PAINT)
        return self.stand_in(number)

    def offers_live_coat(self, number: int | None) -> bool:
        return number in self._project.snapshots and self._live_coat(number or 0) is not None

    def _coats(
        self, snapshot: Snapshot, medium: str, palette: str, detail: float
    ) -> Iterator[Layer]:
        """As it grows."""
        if medium == LIVE and (offer := self._live_coat(snapshot.number)):
            yield offer()
            return
        frame = snapshot.frame
        coat = Layer(canvas_size(size_of(frame)))
        surface = Surface(coat.read(), canvas_scale(size_of(frame)))
        shown_at = 0.0
        from ...simulator.laying_in import Subject, lay_in  # It is slow to load.

        subject = Subject(frame, snapshot.sitters.matte, snapshot.sitters.faces)
        for self.progress in lay_in(surface, subject, medium, palette, detail):
            if time.perf_counter() - shown_at > SHOW_EVERY_S or self.progress == 1:
                yield (coat := coat.written(coat.whole, surface.paint))
                shown_at = time.perf_counter()

    def start_off(
        self, number: int, medium: str, palette: str = "natural", gesture: Gesture | None = None,
        detail: float = 0.5,
    ) -> None:  # fmt: skip
        """Have the simulated artist lay a first coat, from loose at `detail` 0 to fine at 1."""
        snapshot = self._project.snapshot(number)
        media = [*MEDIA, *[LIVE] * self.offers_live_coat(number)]
        if medium not in media:
            raise WetpaintError(
                f'There is no medium "{medium}": choose {", ".join(media)}, or a saved style.'
            )
        coats = self._coats(snapshot, medium, check_palette(palette), check_detail(detail))
        kind = f"{palette} {medium}".removeprefix("natural ").capitalize()
        self.lay_coat(number, "" if medium == LIVE else kind, coats, gesture)

    def lay_coat(
        self, number: int, kind: str, coats: Iterator[Layer], gesture: Gesture | None = None
    ) -> None:
        """Under the painter's own paint, in place of any earlier one. It is one step to undo.

        One of no `kind` goes with any other.
        """
        snapshot = self._project.snapshot(number)
        if snapshot.keyframe.finished and COAT not in snapshot.document.layers:
            raise WetpaintError("It is all painted already: undo, erase, or freeze a new frame.")
        if not self._laying_in.acquire(blocking=False):
            raise WetpaintError("The first strokes are under way: wait a moment.")
        coater = Undercoater()
        gesture = gesture or Gesture()
        try:
            if kind:
                self.before_coat(number, kind)
            for coat in coats:
                self._project.revise(
                    number,
                    lambda old, coat=coat: (coater.lay(old.document, old.frame, coat), None),
                    gesture,
                )
                self._tell()
            self._note_room(number, gesture, follows=not kind)
        finally:
            self._laying_in.release()

    def _note_room(self, number: int, gesture: Gesture, follows: bool) -> None:
        """One that `follows` the other keyframes is projected if they are."""
        from ...analysis.painted_room import room_layers  # It is slow to load.

        others = (key for n, key in self._project.in_use.items() if n != number)
        wanted = follows and any(key.projection for key in others)
        snapshot = self._project.snapshot(number)
        layers = room_layers(snapshot.keyframe, lambda: snapshot.sitters.matte, True, wanted)
        self._project.revise(number, lambda old: (old.document.with_layers(layers), None), gesture)
