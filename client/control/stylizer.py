"""The frame loop: each of the camera's frames becomes a picture."""

import functools
import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.backdrops import Backdrop
from ...media.pictures.images import Size, size_of
from ...stylizers.style import Engine, Painted, Staged, Style
from ..outputs.recorder import Recorder
from ..painting.easel import Easel
from ..painting.held_up import HeldUp
from ..pipeline.engine_host import EngineHost
from ..pipeline.feed import Feed, Frame
from ..pipeline.frame_queue import MOST_UNDER_WAY, FrameQueue
from ..pipeline.governor import FrameTime, Governor
from ..pipeline.house_style import HouseStyle
from ..pipeline.next_pose import NextPose
from ..pipeline.picture import Picture
from ..pipeline.posing import Posing
from ..pipeline.recent import Recent
from ..pipeline.sizing import Sizing
from ..store.backdrops import StoredBackdrop
from ..store.portraits import Portraits
from ..store.project import Project
from ..threads import Latest
from .repertoire import Repertoire

TAKING_UP_S = 4.0
"""For an engine's first picture from a new keyframe, on a busy machine."""


class Stylizer:
    def __init__(
        self,
        project: Project,
        scene: Feed,
        pictures: Latest[Picture],
        engine_host: EngineHost,
        portraits: Portraits,
        easel: Easel,
        held_up: HeldUp,
        posing: Posing,
        recorder: Recorder,
    ) -> None:
        self._project = project
        self._scene = scene
        self._pictures = pictures
        self._engine_host = engine_host
        self._portraits = portraits
        self._easel = easel
        self._held_up = held_up
        self._posing = posing
        self._recorder = recorder
        self.controls = project.settings.controls
        self.governor = Governor(MOST_UNDER_WAY)
        self.sizing = Sizing(self.governor)
        self.repertoire = Repertoire(project, engine_host)
        self.backdrop = StoredBackdrop(project)
        self.house_style = HouseStyle()
        self.next_pose = NextPose()
        self.recent = Recent()
        self.on_picture: list[Callable[[], object]] = []
        """Called on the stylizer's thread, so they must return quickly."""
        self.plain = False
        """Whether the camera's own picture is shown, for someone who poses."""
        self.problem = ""
        self._last_frame: Frame | None = None
        self._made_at: deque[float] = deque(maxlen=60)
        self._queue = FrameQueue(engine_host.scheduler)

    @property
    def fps(self) -> float:
        now = time.perf_counter()
        recent = [made for made in list(self._made_at) if now - made < 2]
        return (len(recent) - 1) / (recent[-1] - recent[0] + 1e-6) if len(recent) > 1 else 0.0

    def await_live(self) -> None:
        """Wait until the picture is no longer the loop's, which was just told to stop."""
        for _ in range(2):
            self._pictures.after(self._pictures.item, 0.3)

    def await_paint(self) -> None:
        """Wait, within reason, until the picture shows the paint that there is now."""
        if self._engine_host.engine.needs.portrait:
            return
        newest = max((key.revision for key in self._project.in_use.values()), default=0)
        deadline, picture = time.perf_counter() + TAKING_UP_S, self._pictures.item
        while ((picture and picture.revision) or 0) < newest and time.perf_counter() < deadline:
            picture = self._pictures.after(picture) or picture

    def drawn_size(self, frame: np.ndarray) -> Size:
        return self.sizing.drawn(size_of(frame), self._project.settings.size)

    def with_controls(self, style: Style, frame: np.ndarray) -> Style:
        return replace(
            style,
            controls=self.controls,
            backdrop=self.backdrop.present,
            detail=self.governor.detail,
            size=self.drawn_size(frame),
            stride=self.governor.stride,
        )

    def _style(self, engine: Engine, frame: np.ndarray) -> Style:
        self.problem = ""
        project = self._project
        if engine.needs.portrait:
            style = Style(controls=self.controls, pinned=project.pinned)
            style = replace(style, backdrop=self.backdrop.present)
            try:
                return replace(style, portrait=self._portraits.current())
            except WetpaintError as error:
                self.problem = str(error)
                return style
        if learning := self._engine_host.learning:
            learning.link.share = self.governor.trainer_share
        style = self.with_controls(self.repertoire.present(), frame)
        if engine.needs.sphere:
            return replace(style, pinned={}, backdrop=Backdrop())
        if isinstance(engine, Staged) and not project.in_use:
            house = self.house_style.keyframes(size_of(frame))
            style = replace(style, keyframes={**style.keyframes, **house}, origin="footage")
        keyframes = project.keyframes_of()
        upcoming = self._easel.selected or max(keyframes, default=0)
        return replace(style, upcoming=keyframes.get(upcoming))

    def look_without(self, number: int) -> tuple[str, Style | None]:
        """The engine's name and its style, without one keyframe, the pins and the backdrop."""
        name, needs = self._engine_host.name, self._engine_host.engine.needs
        if needs.portrait:
            portrait = self._portraits.last
            own = portrait and portrait.photo is self._project.snapshot(number).frame
            return name, None if own or not portrait else Style(
                controls=self.controls, portrait=portrait
            )
        others = {
            n: replace(key, pins={}) for n, key in self._project.in_use.items() if n != number
        }
        network = self._engine_host.networks.of(self._project.weights).network
        style = Style(others, network, controls=self.controls, origin="project")
        return name, style if others and not needs.sphere else None

    def _to_paint(self, frame: Frame) -> Frame:
        """A take is always live. Otherwise something stands in for a sitter who cannot be seen."""
        recording = self._recorder.recording
        read = None if recording else self._project.keyframes.get(self._held_up.just_read or 0)
        frame = self._posing.instead_of(frame, recording)
        return Frame(read.frame, frame.captured_at) if read and not self._posing.playing else frame

    def step(self) -> None:
        self._queue.await_room()
        if (frame := self._scene.frames.after(self._last_frame)) is None:
            return
        self._last_frame = frame
        engine = self._engine_host.engine if self._engine_host.ready else None
        aiming = (self.plain or self._held_up.aiming) and not self._recorder.recording
        live, frame = frame, frame if aiming else self._to_paint(frame)
        style = self._style(engine, frame.image) if engine else Style()
        detail = style.detail if engine and engine.needs.adapts else None
        publish = functools.partial(self._publish, frame, frame is live, detail)
        self._queue.start(None if aiming else engine, frame.image, style, publish)

    def _publish(
        self, frame: Frame, live: bool, detail: float | None, result: Painted, spent: FrameTime
    ) -> None:
        """`detail` is None for an engine that does not adapt."""
        now = time.perf_counter()
        if detail and result.uncovered is not None:
            # Starting the trainer slows everything for a moment, and so does the simulated artist.
            if self._engine_host.settled.is_set() and not self._easel.laying_in:
                self.governor.record(spent, now, self._scene.period)
            if self._held_up.sighting.ids or self._held_up.sighting.outlines:
                self.next_pose.look_away(now)
            self.next_pose.watch(frame.image, result.uncovered, result.revision or 0, now)
        if self._scene.source is None:
            return  # The camera was let go meanwhile, and its last picture must not stay up.
        self._made_at.append(now)
        if live:
            self.recent.note(frame, result.paint, self.plain or bool(self._posing.seconds_left))
        detail = detail if detail and result.revision is not None else 1.0
        image, size = (
            result.pixels,
            self.sizing.promised(size_of(frame.image), self._project.settings.size),
        )
        if size and size != size_of(image):
            detail *= min(1, image.shape[1] / size[0]) if result.revision is not None else 1
            image = cv2.resize(image, size)
        self._pictures.put(
            Picture(
                image, frame, result.revision, result.uncovered, detail, result.tracking,
                clear=result.clear,
            )
        )  # fmt: skip
        for listener in list(self.on_picture):
            listener()

    def close(self) -> None:
        self._queue.close()
