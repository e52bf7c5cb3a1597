"""The live pipeline. The window, the demo and scripts all drive this object."""

import functools
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Self

import cv2

from ..brushes.tools import PALETTE, Tool
from ..calibration.sheet.pdf import stencil_pdf
from ..calibration.sources.photos import scans_in
from ..media.devices.cameras import Camera
from ..media.devices.sources import SourceName, checked_name, lasting_name, open_source
from ..media.errors import WetpaintError
from ..media.files import checked_path
from ..media.helpers import WATCH_S, all_helpers
from ..media.memory import Trimmer
from ..media.meshes.reading import SUFFIXES as MESH_SUFFIXES
from ..media.paintings.loading import MOST_PIXELS, read_document
from ..media.pictures.images import Size, checked_size, size_of
from ..media.video.takes import finish, unfinished_takes
from ..protocol.messages import Status
from ..stylizers.engines import compile_kernels
from ..stylizers.model.skins import bare_sphere
from ..stylizers.style import Engine, Painted, Staged, Style
from ..unet.presets import preset_name
from .notices import Advice
from .outputs.films_and_prints import FilmsAndPrints
from .outputs.paintings import save_painting
from .outputs.recorder import Recorder
from .painting.easel import Easel
from .painting.held_up import HeldUp
from .painting.paint_program import Editing
from .painting.paper import Paper
from .painting.pinned import PinnedLayers
from .painting.readings import Readings
from .phone.access import PhoneAccess
from .pipeline.engine_host import EngineHost
from .pipeline.feed import Feed, Frame
from .pipeline.frame_queue import MOST_UNDER_WAY, FrameQueue
from .pipeline.governor import FrameTime, Governor
from .pipeline.house_style import HouseStyle
from .pipeline.next_pose import NextPose
from .pipeline.picture import Picture
from .pipeline.posing import Posing
from .pipeline.recent import Recent, Shown
from .pipeline.sizing import Sizing, check_size
from .pipeline.turntable import SphereEngine, Turntable
from .store.history import History
from .store.portraits import Portraits
from .store.project import SAVE_EVERY_S, Project
from .threads import PROMPT, URGENT, Latest, Stage, take_short_turns

SCENE_PIXELS = 1920 * 1080
COARSEST_SIDE = 320
"""A smaller picture has no room for a brush stroke in an eye."""
TAKING_UP_S = 4.0
"""For an engine's first picture from a new keyframe, on a busy machine."""
SCENE_SIZE = 1280, 720
PAPER_SIZE, PAPER_RATE = (1920, 1080), 8

if TYPE_CHECKING:
    from .training.learning import Learning


def _hurry_helpers(closed: threading.Event) -> None:
    """A stage may begin one more job before it is stopped, and none may hold up the closing."""
    while True:
        for helper in all_helpers():
            helper.hurry()
        if closed.wait(WATCH_S):
            return


class Studio:
    def __init__(
        self,
        folder: str | Path,
        trainer: str | None = None,
        engine: str | None = None,
        preset: str = "auto",
    ) -> None:
        """Without an `engine`, the project goes on with the one that it last used.

        The picture is plain until that engine is ready, which it gets by itself.
        """
        preset = preset_name(preset)
        take_short_turns()
        self.next_pose, self.governor = NextPose(), Governor(MOST_UNDER_WAY)
        self.sizing = Sizing(self.governor)
        self.scene = Feed("scene camera", SCENE_PIXELS, niceness=URGENT)
        self.pictures: Latest[Picture] = Latest()
        self.on_picture: list[Callable[[], object]] = []
        """Called on the stylizer's thread, so they must return quickly."""
        self._last_frame: Frame | None = None
        self._recent, self.house_style = Recent(), HouseStyle()
        self.plain = False
        """Whether the camera's own picture is shown, for someone who poses."""
        self._style_problem = ""
        self._made_at: deque[float] = deque(maxlen=60)
        with ExitStack() as stack:
            self.project = project = Project(folder := checked_path(folder))
            stack.callback(project.close)
            self.paper, self.editing = Paper(project), Editing(project)
            self.easel, self.history = Easel(project), History(project)
            self.pinned = PinnedLayers(project)
            self.held_up = HeldUp(project, self.scene, self._expects_sheets)
            self.posing, self.phone = (
                Posing(project, self.scene, self.freeze),
                PhoneAccess(project, self.load_sheets, self.easel, self.history),
            )
            self._readings = Readings(project)
            self.portraits = Portraits(project, self._readings.take_photo)
            self.recorder = Recorder(self.pictures, folder / "takes", project.notices.append)
            stack.callback(self.recorder.stop)
            self.films_and_prints = FilmsAndPrints(project)
            stack.callback(self.films_and_prints.close)
            for take in unfinished_takes(folder):
                finish(take)
                project.notices.append(f"A take was cut short. What was recorded is in {take}.")
            self.controls = project.settings.controls
            stack.callback(self._save)
            self.engine_host = EngineHost(
                project, engine or project.settings.engine, trainer, preset
            )
            stack.callback(self.engine_host.close)
            self._queue = FrameQueue(self.engine_host.scheduler)
            stack.callback(self._queue.close)
            stack.callback(self.scene.plug, None)
            stack.callback(self.paper.plug, None)
            self.watched = [
                Stage("stylizer", self._stylize, niceness=URGENT),
                Stage("paper reader", self.paper.step, niceness=PROMPT),
                Stage("easel", self.easel.step, niceness=URGENT),
                Stage("sheet watcher", self.held_up.step, niceness=PROMPT),
                Stage("sitter's loop", self.posing.step),
                Stage("edit watcher", self.editing.poll, pause=0.15),
                Stage("saving", self._save, pause=SAVE_EVERY_S, niceness=PROMPT),
                Stage("recorder's watch", self.recorder.check_room, pause=1.0),
                Stage("memory's keeper", Trimmer().now_and_then, pause=1.0),
            ]
            """The stages whose problems are reported."""
            for stage in self.watched:
                stack.callback(stage.stop)
            stack.callback(self.phone.close)
            self._cleanup, self._open = stack.pop_all(), True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._open:
            self._open = False
            self.easel.then(lambda: None).result()  # Strokes that are waiting are not dropped.
        closed = threading.Event()
        threading.Thread(target=_hurry_helpers, args=[closed], daemon=True).start()
        try:
            self._cleanup.close()
        finally:
            closed.set()

    def choose_engine(self, name: str) -> None:
        """The first time on a machine, this takes as long as compiling the engine's kernels."""
        if isinstance(self.scene.source, Turntable):
            raise WetpaintError("A model is painted from a sphere: choose a camera first.")
        engine = self.engine_host.make(name)
        compile_kernels(name)
        self.engine_host.put_up(name, engine)
        self.project.remember(engine=name)

    @property
    def engine(self) -> Engine:
        return self.engine_host.engine

    @property
    def engine_name(self) -> str:
        return self.engine_host.name

    @property
    def learning(self) -> "Learning | None":
        return self.engine_host.learning

    @property
    def bare(self) -> str:
        """What bare paper shows: auto, paper or video."""
        return self.project.settings.bare

    @bare.setter
    def bare(self, name: str) -> None:
        self.project.show_bare(name)

    @property
    def size(self) -> str:
        """Of the live picture and takes: auto, or a box such as 1920x1080 that they fit."""
        return self.project.settings.size

    @size.setter
    def size(self, name: str | Size) -> None:
        self.project.remember(size=check_size(name))

    @property
    def training(self) -> Status | None:
        """The trainer's last word, if there is one."""
        return learning.link.status if (learning := self.learning) else None

    def choose_source(self, name: SourceName, now: bool = True) -> None:
        """Unless `now`, a camera that is away is waited for, and not refused."""
        name = checked_name(name)
        if Path(name).suffix.lower() in MESH_SUFFIXES and "://" not in name:
            engine = SphereEngine(source := Turntable(Path(name)))
            engine.compile()
            self.engine_host.put_up("model", engine)
            self.scene.plug(source)
        else:
            # Paintings fit best on frames of the size that they were made on.
            keyframes = list(self.project.snapshots.values())
            size = size_of(keyframes[-1].frame) if keyframes else SCENE_SIZE
            self.scene.plug(source := open_source(name, size, now=now))
            if self.engine.needs.sphere:
                self.choose_engine(self.project.settings.engine)
        self.project.remember(source=lasting_name(name, source))

    def choose_paper(self, name: SourceName, now: bool = True, just_shown: bool = False) -> None:
        name = checked_name(name)
        source = open_source(name, PAPER_SIZE, PAPER_RATE, now) if name else None
        self.paper.watch(source, name := lasting_name(name, source), just_shown)
        self.project.remember(paper=name)

    def choose_sources(self, scene: str, paper: str) -> None:
        """Change both at once. A camera opens only once, so both are let go in case they swap."""
        if scene and scene == paper:
            raise WetpaintError("The scene and the paper need a camera each: choose two.")
        self.scene.plug(None)
        self.paper.plug(None)
        try:
            if scene:
                self.choose_source(scene)
        finally:
            self.choose_paper(paper)

    def rest(self) -> None:
        """Let the cameras and the trainer go, until `wake`."""
        self.scene.plug(None)
        self.paper.watch(None, "")
        self.engine_host.rest()
        self.pictures.put(None)

    def wake(self) -> None:
        settings = self.project.settings
        self.choose_engine(settings.engine)
        if settings.source:
            self.choose_source(settings.source, now=False)
        self.choose_paper(settings.paper, now=False)

    def await_live(self) -> None:
        """Wait until the picture is no longer the loop's, which was just told to stop."""
        for _ in range(2):
            self.pictures.after(self.pictures.item, 0.3)

    def await_paint(self) -> None:
        """Wait, within reason, until the picture shows the paint that there is now."""
        if self.engine.needs.portrait:
            return
        newest = max((key.revision for key in self.project.in_use.values()), default=0)
        deadline, picture = time.monotonic() + TAKING_UP_S, self.pictures.item
        while ((picture and picture.revision) or 0) < newest and time.monotonic() < deadline:
            picture = self.pictures.after(picture) or picture

    def freeze(self) -> int:
        """Make a keyframe of the newest frame, or for a model of a sphere. Returns its number.

        After a countdown it takes a frame from just before, if that is sharper or has open eyes.
        """
        if isinstance(self.scene.source, Turntable):
            return self.project.add_keyframe(bare_sphere())
        frame, _ = shown = self.still()
        if max(size := size_of(frame.image)) < COARSEST_SIDE:
            self._advise_larger("That picture", size)
        number = self.project.add_keyframe(frame.image)
        self.easel.live_coat = (number, coat) if (coat := shown.as_coat()) else None
        return number

    def _advise_larger(self, what: str, size: Size) -> None:
        advice = f"{what} is only {size[0]}x{size[1]}, so it will look blurred: use a larger one."
        self.project.notices.append(Advice(advice))

    def still(self) -> Shown:
        """The frame to freeze. From now on the camera keeps its exposure, to match it."""
        if (frame := self.scene.present_frame()) is None:
            if self.scene.frames.item:
                raise WetpaintError(
                    "The camera sends no picture to freeze: check its cable and its power."
                )
            raise WetpaintError("There is no picture to freeze: choose a camera or a video first.")
        if isinstance(self.scene.source, Camera):
            self.scene.source.hold = True
        return self._recent.to_freeze(self.scene.plugged_at) or Shown(frame, None)

    def pose(self) -> None:
        """From a camera, count down, freeze and film a loop. From anything else, freeze now."""
        if self.scene.is_camera:
            self.posing.count_down()
        else:
            self.freeze()

    def _expects_sheets(self) -> bool:
        return bool(self.project.sheets) and self.paper.source is None

    def freeze_suggestion(self) -> int:
        """Make a keyframe of the recent pose that the paintings cover least."""
        if (suggestion := self.next_pose.suggestion) is None:
            raise WetpaintError("The paintings cover all that was seen: try a new pose.")
        return self.project.add_keyframe(suggestion.frame)

    def focus_on(self, number: int | None) -> None:
        """Paint with one keyframe alone and a network of its own, or go back to all of them."""
        if learning := self.learning:
            learning.link.new_session()
        self.project.focus_on(number)
        self.next_pose = NextPose()
        if learning:
            learning.restore()

    def forget_sitter(self) -> None:
        """Drop from memory all that is left of the keyframes that have been moved away."""
        self.portraits.forget_the_gone()
        self.engine_host.renew()
        self._recent = Recent()

    def live(self) -> Iterator[Picture]:
        """Each new picture as it is made. A slow reader misses some, and never lags."""
        picture = None
        while True:
            if fresh := self.pictures.after(picture):
                yield (picture := fresh)

    def stencil(self, number: int) -> bytes:
        return stencil_pdf(self.project.sheet_for(number), number)

    def stroke(
        self, number: int, points: Sequence[Sequence[float]], brush: str = "oil",
        colour: tuple[int, int, int] = PALETTE["Ultramarine"], size: float = 24,
        opacity: float = 1.0, pin: str | None = None,
    ) -> None:  # fmt: skip
        """Paint through points of x, y, pressure and perhaps tilt, in the frame's pixels."""
        self._check_open()
        touch = self.easel.touch(number, Tool(brush, colour, size, opacity), pin)
        self.easel.draw(touch, points).result()

    def _check_open(self) -> None:
        if not self._open:
            raise WetpaintError("The studio is closed: open it again to paint.")

    def lay_in(self, number: int, medium: str, palette: str = "natural") -> None:
        """Start a painting off, or swap its first coat. It returns when that is done."""
        self._check_open()
        self.easel.start_off(number, medium, palette)

    def save_painting(self, number: int, path: str | Path) -> None:
        save_painting(self.project, number, checked_path(path))

    def undo(self) -> None:
        """Take back the last thing done, also from before the studio was last closed."""
        self._check_open()
        self.easel.then(self.history.undo).result()

    def redo(self) -> None:
        self._check_open()
        self.easel.then(self.history.redo).result()

    def load_sheets(self, path: Path, name: str = "") -> list[int]:
        """Read a photo or a scan of the project's sheets. Returns their keyframes' numbers."""
        sheets, numbers = self.project.sheets, []
        for _, scan in scans_in(path, lambda _: [sheet for _, sheet in sheets.values()], name=name):
            numbers.append(number := sheets[scan.code][0])
            self._readings.take_photo(number, scan)
            self.project.notices.extend([Advice(scan.caveat)] * bool(scan.caveat))
        return numbers

    def load_painting(self, number: int, path: str | Path) -> None:
        """A photo or a scan of one of the project's sheets goes to that sheet's own keyframe."""
        self._check_open()
        project = self.project
        frame = project.snapshot(number).frame
        if not (owners := self.load_sheets(path := checked_path(path))):
            project.take_file(number, read_document(path, frame))
            size = checked_size(path)
            if 1.5 * size[0] < frame.shape[1]:
                self._advise_larger(path.name, size)
            if size[0] * size[1] > MOST_PIXELS:
                reduced = f"{path.name} was reduced to {MOST_PIXELS // 10**6} megapixels."
                project.notices.append(Advice(reduced))
        with suppress(WetpaintError):  # The saving stage reports it.
            project.save()  # A large one takes longer than that stage may lag.
        for owner in set(owners) - {number}:
            project.notices.append(f"That is the sheet of keyframe {owner}, so it went there.")

    @property
    def fps(self) -> float:
        now = time.monotonic()
        recent = [made for made in list(self._made_at) if now - made < 2]
        return (len(recent) - 1) / (recent[-1] - recent[0] + 1e-6) if len(recent) > 1 else 0.0

    @property
    def problems(self) -> list[str]:
        """What is wrong at present, a sentence each."""
        parts = [
            self.scene,
            self.paper,
            self.engine_host,
            self.recorder,
            *self.watched,
            *all_helpers(),
        ]
        parts += filter(None, [self.learning, self.engine_host.errand])
        sentences = [self._style_problem, *(part.problem for part in parts)]
        return [*filter(None, sentences), *self.project.damage.values()]

    def _save(self) -> None:
        self.project.save()
        if self.controls != self.project.settings.controls:
            self.project.remember(controls=self.controls)

    def _style(self, engine: Engine, frame: Size) -> Style:
        self._style_problem, learning = "", self.learning
        project, staged = self.project, isinstance(engine, Staged)
        pinned = {} if engine.needs.sphere else project.pinned
        if not engine.needs.portrait:
            painted, keyframes = project.in_use, project.keyframes
            network, learnt = learning.newest if painted and learning else (None, 0)
            painted = painted or (self.house_style.keyframes(frame) if staged else {})
            size, governor = self.sizing.drawn(frame, self.size), self.governor
            if learning:
                learning.link.share = governor.trainer_share
            return Style(
                pinned | painted if staged else painted, network, learnt, self.controls, None,
                governor.detail, size, governor.stride,
                pinned, keyframes.get(self.easel.selected or max(keyframes, default=0)),
            )  # fmt: skip
        try:
            return Style(controls=self.controls, portrait=self.portraits.current(), pinned=pinned)
        except WetpaintError as error:
            self._style_problem = str(error)
            return Style(pinned=pinned)

    def _to_paint(self, frame: Frame) -> Frame:
        """A take is always live. Otherwise something stands in for a sitter who cannot be seen."""
        recording = self.recorder.recording
        read = None if recording else self.project.keyframes.get(self.held_up.just_read or 0)
        frame = self.posing.instead_of(frame, recording)
        return Frame(read.frame, frame.captured_at) if read and not self.posing.playing else frame

    def _stylize(self) -> None:
        self._queue.await_room(self.governor.stride)
        if (frame := self.scene.frames.after(self._last_frame)) is None:
            return
        self._last_frame, engine = frame, self.engine if self.engine_host.ready else None
        aiming = (self.plain or self.held_up.aiming) and not self.recorder.recording
        live, frame = frame, frame if aiming else self._to_paint(frame)
        style = self._style(engine, size_of(frame.image)) if engine else Style()
        detail = style.detail if engine and engine.needs.adapts else None
        publish = functools.partial(self._publish, frame, frame is live, detail)
        self._queue.start(None if aiming else engine, frame.image, style, publish)

    def _publish(
        self, frame: Frame, live: bool, detail: float | None, result: Painted, spent: FrameTime
    ) -> None:
        """`detail` is None for an engine that does not adapt."""
        now = time.monotonic()
        if detail and result.uncovered is not None:
            # Starting the trainer slows everything for a moment, and so does the simulated artist.
            if self.engine_host.settled.is_set() and not self.easel.laying_in:
                self.governor.record(spent, now, self.scene.period)
            if self.held_up.sighting.ids or self.held_up.sighting.outlines:
                self.next_pose.look_away(now)
            self.next_pose.watch(frame.image, result.uncovered, result.revision or 0, now)
        if self.scene.source is None:
            return  # The camera was let go meanwhile, and its last picture must not stay up.
        self._made_at.append(now)
        if live:
            self._recent.note(frame, result.paint, self.plain or bool(self.posing.seconds_left))
        detail = detail if detail and result.revision is not None else 1.0
        image, size = result.pixels, self.sizing.promised(size_of(frame.image), self.size)
        if size and size != size_of(image):
            detail *= min(1, image.shape[1] / size[0]) if result.revision is not None else 1
            image = cv2.resize(image, size)
        self.pictures.put(
            Picture(image, frame, result.revision, result.uncovered, detail, result.tracking)
        )
        for listener in list(self.on_picture):
            listener()
