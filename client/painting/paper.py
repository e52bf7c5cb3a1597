"""The live stage that turns the paper source's frames into paint in the project."""

import time
from collections.abc import Callable

from ...calibration.geometry.lens import load_lens
from ...calibration.sources.desk import Sighting
from ...calibration.sources.screen_canvas import ScreenCanvas
from ...media.devices.cameras import Camera
from ...media.devices.screen import Screen
from ...media.devices.sources import Source
from ...media.errors import WetpaintError
from ...media.pacing import Allowance
from ...media.paintings.keyframes import Keyframe
from ...scheduling.priority import PROMPT
from ...synthesis.cores import CORES
from ..pipeline.feed import Feed, Frame
from ..store.project import Project
from ..store.snapshots import Snapshot
from .readings import Readings
from .remote_desk import RemoteDesk

PIXELS = 3840 * 2160
SHORTEST_PERIOD_S = 0.06
LONGEST_REST_S = 2.0
SHARE_OF_A_CORE = 0.12 * CORES
"""The rest of the machine is the live picture's and the trainer's."""
SAVED_S = 0.3
"""Up to this much unused time is saved for the next burst of strokes."""
OVERDUE_S = 4.0
"""However busy the artist is, the whole sheet is read this often."""


class Paper(Feed):
    def __init__(self, project: Project) -> None:
        super().__init__("paper camera", PIXELS, PROMPT)
        self._sighted = 0.0, Sighting()
        """When the last photo that was read was taken, and what it showed."""
        self.selected: int | None = None
        """The keyframe that a region of the screen shows. By default, the newest."""
        self.on_paint: Callable[[Keyframe, Frame], None] = lambda keyframe, photo: None
        self._project, self._desk, self._canvas = project, RemoteDesk(), ScreenCanvas()
        self._readings = Readings(project)
        self._last: Frame | None = None
        self._allowance, self._whole_at = Allowance(SHARE_OF_A_CORE, SAVED_S), 0.0

    @property
    def sighting(self) -> Sighting:
        """Never of an earlier source, whose last photo may be read after it has gone."""
        taken_at, sighting = self._sighted
        return sighting if taken_at >= self.plugged_at else Sighting()

    def watch(self, source: Source | None, name: str, just_shown: bool = False) -> None:
        """`just_shown` says that the user has just pointed at the canvas in this screen region."""
        try:
            lens = load_lens(name)
        except WetpaintError as error:
            lens = None
            self._project.notices.append(str(error))
        self.plug(None)
        self._desk, self._canvas = RemoteDesk(lens), ScreenCanvas(just_shown)
        self.plug(source)

    def _read_region(self, photo: Frame) -> list[Snapshot | None]:
        keyframes = self._project.keyframes_of()
        keyframe = keyframes.get(self.selected or max(keyframes, default=0))
        found = keyframe and self._canvas.observe(photo.image, keyframe)
        self._sighted = photo.captured_at, Sighting(advice=self._canvas.advice)
        return [self._readings.take_canvas(keyframe.number, *found)] if keyframe and found else []

    def _read_sheets(self, photo: Frame, whole: bool) -> list[Snapshot | None]:
        sheets = {code: sheet for code, (_, sheet) in self._project.stencils.by_code.items()}
        sighting, spent = self._desk.observe(photo.image, sheets, whole)
        self._sighted = photo.captured_at, sighting
        self._allowance.spend(spent)
        if isinstance(self.source, Camera) and sighting.codes and not sighting.advice:
            self.source.hold = True
        return [self._readings.take_scan(scan) for scan in sighting.scans]

    def _look(self, photo: Frame, whole: bool) -> None:
        in_region = isinstance(self.source, Screen) and self.source.region
        for painted in self._read_region(photo) if in_region else self._read_sheets(photo, whole):
            if painted:
                self.on_paint(painted.keyframe, photo)

    def step(self) -> None:
        """Read the newest frame, then rest if that has overdrawn its share of a core.

        New strokes come first. The whole sheet is read with what they leave over.
        """
        if (photo := self.frames.after(self._last)) is None:
            return
        self._last, started, work = photo, time.perf_counter(), time.thread_time()
        spare = self._allowance.left(started) > 0.8 * SAVED_S and not self.sighting.busy
        whole = spare or started > self._whole_at + OVERDUE_S
        self._whole_at = started if whole else self._whole_at
        self._look(photo, whole)
        self._allowance.spend(time.thread_time() - work)
        now = time.perf_counter()
        owed = -self._allowance.left(now) / SHARE_OF_A_CORE
        time.sleep(min(max(0.0, owed, started + SHORTEST_PERIOD_S - now), LONGEST_REST_S))
