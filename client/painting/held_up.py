"""The live stage that watches the scene camera for a sheet that is held up to it."""

import time
from collections.abc import Callable

from ...calibration.desk import Sighting
from ...calibration.held import HeldSheet
from ..pipeline.feed import Feed, Frame
from ..store.project import Project

IDLE_PERIOD_S, BUSY_PERIOD_S, LONGEST_REST_S = 0.2, 0.08, 1.0
SHARE_OF_A_CORE = 0.02
"""While no sheet is in view."""


class HeldUp:
    def __init__(self, project: Project, scene: Feed, wanted: Callable[[], bool]) -> None:
        self.sighting, self.wanted = Sighting(), wanted
        self._project, self._scene = project, scene
        self._sheet = HeldSheet(lambda _: [sheet for _, sheet in project.sheets.values()])
        self._last: Frame | None = None

    def step(self) -> None:
        if not self.wanted() or (frame := self._scene.frames.after(self._last, 0.5)) is None:
            self.sighting = Sighting()
            return time.sleep(IDLE_PERIOD_S)
        self._last, started, work = frame, time.monotonic(), time.thread_time()
        sighting = self._sheet.look(frame.image, frame.captured_at)
        for scan in sighting.scans:
            self._project.take_view(scan)
        self.sighting = sighting
        if self._sheet.busy(frame.captured_at):
            period = BUSY_PERIOD_S
        elif sighting.outlines:
            period = IDLE_PERIOD_S
        else:
            period = max(IDLE_PERIOD_S, (time.thread_time() - work) / SHARE_OF_A_CORE)
        time.sleep(min(max(0.0, started + period - time.monotonic()), LONGEST_REST_S))
