"""The live stage that watches the scene camera for a sheet that is held up to it."""

import time
from collections.abc import Callable

from ...calibration.sources.desk import Sighting
from ...calibration.sources.held import DONE, HOLD_STILL, WHOLE, HeldSheet
from ..pipeline.feed import Feed, Frame
from ..store.project import Project
from .readings import Readings

IDLE_PERIOD_S, BUSY_PERIOD_S, LONGEST_REST_S = 0.2, 0.08, 1.0
SHARE_OF_A_CORE = 0.02
"""While nobody is waiting for a sheet to be read."""
CONFIRM_S, PATIENCE_S = 3.0, 8.0
"""A sheet that stays longer than this, as one pinned to the wall does, is no longer spoken of."""


class HeldUp:
    def __init__(self, project: Project, scene: Feed, wanted: Callable[[], bool]) -> None:
        self.sighting, self.wanted = Sighting(), wanted
        self._project, self._scene = project, scene
        self._readings = Readings(project)
        self._sheet = HeldSheet(lambda _: [sheet for _, sheet in project.stencils.by_code.values()])
        self._last: Frame | None = None
        self._advice, self._advised_at = "", 0.0

    @property
    def aiming(self) -> bool:
        """Whether someone needs to see the plain camera, to hold their sheet right."""
        return self.sighting.advice in (HOLD_STILL, WHOLE)

    @property
    def just_read(self) -> int | None:
        """The keyframe whose sheet has been read, and still hides the sitter."""
        sighting, sheets = self.sighting, self._project.stencils.by_code
        known = sighting.advice == DONE and sighting.codes[0] in sheets
        return sheets[sighting.codes[0]][0] if known else None

    def step(self) -> None:
        if not self.wanted() or (frame := self._scene.frames.after(self._last, 0.5)) is None:
            self.sighting = Sighting()
            return time.sleep(IDLE_PERIOD_S)
        self._last, started, work = frame, time.perf_counter(), time.thread_time()
        sighting = self._sheet.observe(frame.image, frame.captured_at)
        if sighting.advice != self._advice or sighting.scans:
            self._advice, self._advised_at = sighting.advice, time.perf_counter()
        stale = started - self._advised_at > (CONFIRM_S if self._advice == DONE else PATIENCE_S)
        self.sighting = Sighting(ids=sighting.ids) if stale else sighting
        for scan in sighting.scans:
            self._readings.take_view(scan)
        if self.sighting.advice:
            period = IDLE_PERIOD_S if self._advice == DONE else BUSY_PERIOD_S
        else:
            period = max(IDLE_PERIOD_S, (time.thread_time() - work) / SHARE_OF_A_CORE)
        time.sleep(min(max(0.0, started + period - time.perf_counter()), LONGEST_REST_S))
