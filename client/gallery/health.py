"""How an installation is doing, for its technician and its visitors."""

import math
import shutil
import sys
import time
from collections import deque

from ...media.devices.microphone import microphone_present
from ...media.devices.printers import CONNECTING, OFF, STUCK, printer_trouble
from ..config import Visitors
from ..notices import Advice, News
from ..outputs.take_writer import RESERVE_BYTES
from ..studio import Studio
from .sheets import Sheets
from .visits import Visits

PRINTER_EVERY_S, PRINTER_SOON_S = 20.0 if sys.platform == "win32" else 4.0, 2.0
"""Asking Windows takes a second of a core."""
UNREACHABLE_S, STUCK_S = 4.0, 120.0
"""For so long a printer may be connected to, and may take over a sheet."""
MICROPHONE_EVERY_S = 5.0
PRUNE_EVERY_S = 60.0
NO_MICROPHONE = "The microphone does not answer: check its cable, and the sound server."


class Health:
    """Each check has a stage, so that a slow printer or disk holds up no visitor and no other."""

    def __init__(self, studio: Studio, visits: Visits, settings: Visitors) -> None:
        self._studio, self._visits, self._settings = studio, visits, settings
        self.printer: str | None = None
        """What the system says is wrong with it. None if the system does not say."""
        self.microphone: bool | None = None
        """Whether it is there. None if the booth is silent."""
        self.problems: deque[tuple[float, str]] = deque(maxlen=40)
        """When each began, by time.time()."""
        self._present: set[str] = set()
        self._asked_at = self._pruned_at = self._listened_at = -math.inf
        self._connecting_since = math.inf

    def ask_printer_soon(self) -> None:
        self._asked_at = min(self._asked_at, time.perf_counter() - PRINTER_EVERY_S + PRINTER_SOON_S)

    def prune_soon(self) -> None:
        self._pruned_at = -math.inf

    def report(self, sentence: str) -> None:
        """Something that went wrong once."""
        self.problems.append((time.time(), sentence))
        self._studio.project.notices.append(sentence)
        self._present.add(sentence)

    @property
    def faults(self) -> list[str]:
        """What is wrong at present."""
        studio, printer = self._studio, [f"The printer is {self.printer}."] if self.printer else []
        full = shutil.disk_usage(studio.project.path).free < 2 * RESERVE_BYTES
        disk = ["The disk is nearly full: free some space, or lower keep_gb."] * full
        return [*studio.problems, *printer, *[NO_MICROPHONE] * (self.microphone is False), *disk]

    def check_printer(self, sheets: Sheets) -> None:
        now = time.perf_counter()
        due = PRINTER_SOON_S / 2 if sheets.waiting_s() else PRINTER_EVERY_S
        if self._settings.printer == "off" or now - self._asked_at < due:
            return
        unreachable = sheets.follow()
        trouble, self._asked_at = printer_trouble(self._settings.printer), now
        self._connecting_since = (
            min(self._connecting_since, now) if trouble == CONNECTING else math.inf
        )
        if unreachable or trouble == CONNECTING:
            trouble = OFF if unreachable or now - self._connecting_since > UNREACHABLE_S else ""
        self.printer = STUCK if not trouble and sheets.waiting_s() > STUCK_S else trouble

    def check_microphone(self) -> None:
        name, now = self._studio.recorder.settings.microphone, time.perf_counter()
        if name != "off" and now - self._listened_at > MICROPHONE_EVERY_S:
            self.microphone = microphone_present("" if name == "default" else name)
            self._listened_at = now

    def note_problems(self) -> None:
        told = [
            text
            for text in list(self._studio.project.notices)
            if not isinstance(text, News | Advice)
        ]
        present = {*self.faults, *told}
        self.problems.extend((time.time(), text) for text in sorted(present - self._present))
        self._present = present

    def tidy(self) -> None:
        now = time.perf_counter()
        if now - self._pruned_at > PRUNE_EVERY_S:
            self._pruned_at = now
            self._visits.prune(self._settings)
