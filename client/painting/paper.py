"""The live stage that turns the paper source's frames into paint in the project."""

import time
from collections.abc import Callable

from ...calibration.desk import Desk, Sighting
from ...calibration.lens import load_lens
from ...calibration.screen_canvas import ScreenCanvas
from ...media.devices.cameras import Camera
from ...media.devices.screen import Screen
from ...media.devices.sources import Source
from ...media.errors import WetpaintError
from ...media.paintings.keyframes import Keyframe
from ..pipeline.feed import Feed, Frame
from ..store.project import Project

PIXELS = 3840 * 2160
SHORTEST_PERIOD_S, LONGEST_REST_S = 0.1, 2.0
SHARE_OF_A_CORE = 0.235


class Paper(Feed):
    def __init__(self, project: Project) -> None:
        super().__init__("paper camera", PIXELS)
        self.sighting = Sighting()
        self.selected: int | None = None
        """The keyframe that a region of the screen shows. By default, the newest."""
        self.on_paint: Callable[[Keyframe, Frame], None] = lambda keyframe, photo: None
        self._project, self._desk, self._canvas = project, Desk(), ScreenCanvas()
        self._last: Frame | None = None

    def watch(self, source: Source | None, name: str, just_shown: bool = False) -> None:
        """`just_shown` says that the user has just pointed at the canvas in this screen region."""
        try:
            lens = load_lens(name)
        except WetpaintError as error:
            lens = None
            self._project.notices.append(str(error))
        self.plug(None)
        self._desk, self._canvas, self.sighting = Desk(lens), ScreenCanvas(just_shown), Sighting()
        self.plug(source)

    def _read_region(self, photo: Frame) -> list[Keyframe | None]:
        keyframes = self._project.keyframes
        keyframe = keyframes.get(self.selected or max(keyframes, default=0))
        found = keyframe and self._canvas.look(photo.image, keyframe)
        self.sighting = Sighting(advice=self._canvas.advice)
        return [self._project.paint(keyframe.number, *found)] if keyframe and found else []

    def _read_sheets(self, photo: Frame) -> list[Keyframe | None]:
        sheets = [sheet for _, sheet in self._project.sheets.values()]
        self._desk.keep_only(self._project.sheets)
        self.sighting = sighting = self._desk.look(photo.image, sheets)
        if isinstance(self.source, Camera) and sighting.codes and not sighting.advice:
            self.source.hold = True
        return [self._project.take_scan(scan) for scan in sighting.scans]

    def step(self) -> None:
        """Read the newest frame, then rest for long enough to keep within its share of a core."""
        if (photo := self.frames.after(self._last)) is None:
            return
        self._last, started, work = photo, time.monotonic(), time.thread_time()
        in_region = isinstance(self.source, Screen) and self.source.region
        for keyframe in self._read_region(photo) if in_region else self._read_sheets(photo):
            if keyframe:
                self.on_paint(keyframe, photo)
        period = max(SHORTEST_PERIOD_S, (time.thread_time() - work) / SHARE_OF_A_CORE)
        time.sleep(min(max(0.0, started + period - time.monotonic()), LONGEST_REST_S))
