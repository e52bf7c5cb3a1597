"""The present sitter in each style. Painting them also keeps each style ready for a switch."""

import threading
import time
from dataclasses import replace

import numpy as np

from ...media.pictures.images import shrink, size_of, within
from ...stylizers.style import Engine, Staged
from ..control.stylizer import Stylizer
from ..pipeline.engine_host import EngineHost
from ..pipeline.feed import Feed
from ..pipeline.picture import Picture
from ..store.project import Project
from ..store.styles import StoredStyle
from ..threads import Latest

PIXELS = 320 * 240
EVERY_S = 2.0
"""Between one style's picture and the next one's. That takes under 2% of two cores."""
LOOKED_AT_S = 1.0
"""They are renewed for so long after someone has asked for them."""
LEFT_S = 0.5
"""After a switch, frames in the last style may be under way for so long."""
TRY_EVERY_S = 0.04
LONGEST_S = 6.0
"""For a style's analysis on a busy machine. After that it is shown as far as it has got."""


class Previews:
    def __init__(
        self, project: Project, scene: Feed, pictures: Latest[Picture], engine_host: EngineHost,
        stylizer: Stylizer,
    ) -> None:  # fmt: skip
        self._project = project
        self._scene = scene
        self._pictures = pictures
        self._host = engine_host
        self._stylizer = stylizer
        self.turn = threading.RLock()
        """Held while a style is tried, since the live picture must not take it up meanwhile."""
        self.closing = False
        self._left: tuple[StoredStyle | None, float] = None, 0.0
        self._asked_at = self._due = 0.0
        self._ready: dict[int, object] = {}
        """By style: what it was made ready for."""
        self.forget()

    def forget(self) -> None:
        """All that is left of whoever sat last."""
        self._engine: Engine | None = None
        self._made: dict[int, tuple[np.ndarray, float]] = {}

    def note_left(self, style: StoredStyle) -> None:
        self._left = style, time.perf_counter() + LEFT_S

    def _is_live(self, style: StoredStyle) -> bool:
        if style is self._project.style and self._project.focus is None:
            self.note_left(style)
        return style is self._left[0] and time.perf_counter() < self._left[1]

    def of(self, style: StoredStyle) -> np.ndarray | None:
        """A small picture. Until there is one of the sitter, it is the style's own painting."""
        self._asked_at = time.perf_counter()
        made = self._made.get(style.number)
        return made[0] if made else None

    def _keep(self, style: StoredStyle, image: np.ndarray, made: dict) -> None:
        made[style.number] = shrink(image, within(size_of(image), PIXELS)), time.perf_counter()

    def _wish(self, style: StoredStyle, frame: np.ndarray) -> object:
        return frame.shape, self._project.last_changed(style), self._stylizer.drawn_size(frame)

    def _can_paint(self) -> bool:
        return self._host.ready and isinstance(self._host.engine, Staged)

    def _try(self, style: StoredStyle, frame: np.ndarray, hurried: bool) -> None:
        """One that is `hurried` gives up no time to a switch, being for one."""
        self._host.load_network(style)
        made = self._made
        engine = self._engine = self._engine or self._host.make("live")
        paints = self._stylizer.with_controls(self._stylizer.repertoire.paints(style), frame)
        deadline = time.perf_counter() + LONGEST_S
        while paints.keyframes and not self.closing:
            with self.turn:
                if self._is_live(style):
                    return
                picture = engine.stylize(frame, replace(paints, stride=1))
            if picture.settled or time.perf_counter() > deadline:
                self._keep(style, picture.image, made)
                break
            time.sleep(TRY_EVERY_S * (1 if hurried else 2))
        self._ready[style.number] = self._wish(style, frame)

    def make_ready(self, style: StoredStyle) -> None:
        """Hold the `turn`."""
        self._host.load_network(style)
        frame = self._scene.frames.item
        if not (frame and self._can_paint()) or self._is_live(style):
            return
        if self._ready.get(style.number) != self._wish(style, frame.image):
            self._try(style, frame.image, hurried=True)

    def step(self) -> None:
        now = time.perf_counter()
        frame, picture = self._scene.frames.item, self._pictures.item
        styles = [s for s in self._project.styles.by_number.values() if self._project.painted_in(s)]
        wanted = now < self._asked_at + LOOKED_AT_S
        for style in styles if wanted else ():
            if style.number not in self._made:
                key = next(iter(self._project.painted_in(style).values()))
                small = shrink(key.composite(), within(size_of(key.frame), PIXELS))
                self._made[style.number] = small, 0.0
        if not (frame and self._can_paint() and self._host.settled.is_set()):
            return
        others = [style for style in styles if not self._is_live(style)]
        for style in set(styles) - set(others):
            self._ready[style.number] = self._wish(style, frame.image)
            shown = wanted and picture and picture.revision and not self._stylizer.plain
            if picture and shown and style is self._project.style:
                self._keep(style, picture.image, self._made)
        unready = [s for s in others if self._ready.get(s.number) != self._wish(s, frame.image)]
        if others and (unready or (wanted and now > self._due)):
            oldest = min(unready or others, key=lambda s: self._made.get(s.number, (0, 0.0))[1])
            self._try(oldest, frame.image, hurried=False)
            self._due = time.perf_counter() + EVERY_S
