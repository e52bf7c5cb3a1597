"""The styles that a booth offers. While it waits, they take turns."""

import math
import time
from collections.abc import Sequence

from ..store.styles import StoredStyle
from ..studio import Studio

KEPT_S = 45.0
"""A choice that someone has made stands for so long, before the turns go on."""


class StyleOffer:
    def __init__(self, studio: Studio, names: Sequence[str], turn_s: float) -> None:
        """With a `turn_s` of 0, they take no turns."""
        self._studio = studio
        self._turn_s = turn_s or math.inf
        self.styles = list(dict.fromkeys(studio.styles.take_in(name) for name in names))
        self.chosen: StoredStyle | None = None
        """By whoever is at the booth. Their painting begins in it."""
        self._turn_at = 0.0

    @property
    def marked(self) -> StoredStyle | None:
        project = self._studio.project
        return self.chosen or (project.style if project.focus is None else None)

    def _after(self, style: StoredStyle | None) -> StoredStyle:
        place = self.styles.index(style) + 1 if style in self.styles else 0
        return self.styles[place % len(self.styles)]

    def choose(self, place: int | None, number: int | None) -> None:
        """With no `place`, the next one. It is laid on the keyframe of this `number`, if any."""
        if not self.styles or not (place is None or 0 <= place < len(self.styles)):
            return
        self.chosen = self._after(self.marked) if place is None else self.styles[place]
        self._turn_at = time.perf_counter() + KEPT_S
        if number is None:
            self._studio.styles.switch_to(self.chosen)
        else:
            self.lay_on(number)

    def lay_on(self, number: int) -> None:
        if self.chosen:
            self._studio.styles.start_off(number, self.chosen)

    def forget(self) -> None:
        self.chosen = None

    def take_turns(self) -> None:
        if self.styles and time.perf_counter() > self._turn_at:
            first = not self._turn_at
            self.chosen = None
            self._studio.styles.switch_to(self.styles[0] if first else self._after(self.marked))
            self._turn_at = time.perf_counter() + self._turn_s
