"""How an installation is doing, for its technician and its visitors."""

import math
import time
from collections import deque

from ...media.devices.printers import printer_trouble
from ..config import Visitors
from ..studio import Studio
from .visits import Visits

PRINTER_EVERY_S, PRUNE_EVERY_S = 20.0, 60.0


class Health:
    """One stage calls `step`, so that a slow printer or disk never keeps a visitor waiting."""

    def __init__(self, studio: Studio, visits: Visits, settings: Visitors) -> None:
        self._studio, self._visits, self._settings = studio, visits, settings
        self.printer: str | None = None
        """What the system says is wrong with it. None if the system does not say."""
        self.problems: deque[tuple[float, str]] = deque(maxlen=40)
        """When each began, by time.time()."""
        self._present: set[str] = set()
        self._asked_at = self._pruned_at = -math.inf

    def ask_printer_soon(self) -> None:
        self._asked_at = min(self._asked_at, time.monotonic() - PRINTER_EVERY_S + 2)

    def prune_soon(self) -> None:
        self._pruned_at = -math.inf

    def report(self, sentence: str) -> None:
        """Something that went wrong once."""
        self.problems.append((time.time(), sentence))
        self._present.add(sentence)
        self._studio.project.notices.append(sentence)

    def step(self) -> None:
        now, studio = time.monotonic(), self._studio
        if self._settings.printer != "off" and now - self._asked_at > PRINTER_EVERY_S:
            self.printer, self._asked_at = printer_trouble(self._settings.printer), now
        present = {*studio.problems, *list(studio.project.notices)}
        present |= {f"The printer is {self.printer}."} if self.printer else set()
        self.problems.extend((time.time(), text) for text in sorted(present - self._present))
        self._present = present
        if now - self._pruned_at > PRUNE_EVERY_S:
            self._pruned_at = now
            self._visits.prune(self._settings)
