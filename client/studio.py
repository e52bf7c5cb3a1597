"""The live pipeline's parts, joined up. The window, the demo and scripts all drive this object."""

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from ..brushes.tools import PALETTE, Tool
from ..calibration.sheet.pdf import stencil_pdf
from ..media.devices.sources import SourceName
from ..media.errors import WetpaintError
from ..media.files import checked_path
from ..media.helpers import WATCH_S, all_helpers
from ..media.memory import Trimmer
from ..media.pictures.images import Size
from ..media.power import refuse_app_nap, refuse_throttling
from ..media.video.takes import finish, unfinished_takes
from ..scheduling.priority import PROMPT, URGENT
from ..tracking.framing import LOOKS_A_SECOND
from ..unet.presets import preset_name
from .control.freezer import Freezer
from .control.sources import Sources
from .control.stylizer import Stylizer
from .exports.jobs import Exports
from .exports.orders import film_order
from .notices import Advice
from .outputs.paintings import save_painting
from .outputs.recorder import Recorder
from .outputs.webcam import Webcam
from .painting.easel import Easel
from .painting.held_up import HeldUp
from .painting.loader import Loader
from .painting.paint_program import Editing
from .painting.paper import Paper
from .painting.pinned import PinnedLayers
from .painting.readings import Readings
from .phone.access import PhoneAccess
from .pipeline.engine_host import EngineHost
from .pipeline.feed import SCENE_PIXELS, Feed
from .pipeline.next_pose import NextPose
from .pipeline.picture import Picture
from .pipeline.posing import Posing
from .pipeline.recent import Recent
from .pipeline.sizing import check_size
from .store.history import History
from .store.places import upload_warning
from .store.portraits import Portraits
from .store.project import SAVE_EVERY_S, Project
from .styles.library import names_a_style
from .styles.previews import Previews
from .styles.style_file import HOLDS_A_PHOTO
from .styles.styles import Styles
from .threads import Latest, Stage, Watched, take_short_turns

log = logging.getLogger(__name__)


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
        refuse_throttling()
        refuse_app_nap()
        self.scene = Feed("scene camera", SCENE_PIXELS, niceness=URGENT)
        self.pictures: Latest[Picture] = Latest()
        with ExitStack() as stack:
            self.project = project = Project(folder := checked_path(folder))
            stack.callback(project.close)
            if warning := upload_warning(folder):
                project.notices.append(Advice(warning))
            self.paper = Paper(project)
            self.editing = Editing(project)
            self.easel = Easel(project)
            self.history = History(project)
            self.pinned = PinnedLayers(project)
            self.held_up = HeldUp(project, self.scene, self._expects_sheets)
            self.posing = Posing(project, self.scene, self.freeze)
            readings = Readings(project)
            self.loader = Loader(project, readings)
            self.portraits = Portraits(project, readings.take_photo)
            self.phone = PhoneAccess(project, self.loader.load_sheets, self.easel, self.history)
            self.recorder = Recorder(project, self.scene, self.pictures)
            stack.callback(self.recorder.stop)
            for take in unfinished_takes(folder):
                finish(take)
                project.notices.append(f"A take was cut short. What was recorded is in {take}.")
            self.engine_host = host = EngineHost(
                project, engine or project.settings.engine, trainer, preset
            )
            stack.callback(host.close)
            self.stylizer = Stylizer(
                project, self.scene, self.pictures, host, self.portraits, self.easel, self.held_up,
                self.posing, self.recorder,
            )  # fmt: skip
            stack.callback(self._save)
            stack.callback(self.stylizer.close)
            self.exports = Exports(project, self._save)
            stack.callback(self.exports.close)
            self.webcam = Webcam(self.pictures, project.notices.append)
            stack.callback(self.webcam.close)
            self.sources = Sources(project, self.scene, self.paper, host, self.pictures)
            self.recorder.wants_alpha = lambda: self.stylizer.backdrop.present.clear
            previews = Previews(project, self.scene, self.pictures, host, self.stylizer)
            self.styles = Styles(project, host, self.stylizer, self.easel, previews)
            self.freezer = Freezer(
                project, self.scene, self.stylizer, self.easel, self.styles.begin
            )
            stack.callback(self.scene.plug, None)
            stack.callback(self.paper.plug, None)
            stages = [
                Stage("stylizer", self.stylizer.step, niceness=URGENT),
                Stage("paper reader", self.paper.step, niceness=PROMPT),
                Stage("easel", self.easel.step, niceness=URGENT),
                Stage("sheet watcher", self.held_up.step, niceness=PROMPT),
                Stage("sitter's loop", self.posing.step),
                Stage("styles' previews", previews.step, pause=0.25),
                Stage("edit watcher", self.editing.poll, pause=0.15),
                Stage("saving", self._save, pause=SAVE_EVERY_S, niceness=PROMPT),
                Stage("recorder's watch", self.recorder.check_room, pause=1.0),
                Stage("take's guide", self.recorder.guide.step, pause=1 / LOOKS_A_SECOND),
                Stage("memory's keeper", Trimmer().now_and_then, pause=1.0),
            ]
            self.watched: list[Watched] = [*stages]
            """Those whose problems are reported."""
            for stage in stages:
                stack.callback(stage.stop)
            stack.callback(self.phone.close)
            self._cleanup = stack.pop_all()
            self._open = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._open:
            self._open = False
            self.styles.previews.closing = True
            self.easel.then(lambda: None).result()  # Strokes that are waiting are not dropped.
        closed = threading.Event()
        threading.Thread(target=_hurry_helpers, args=[closed], daemon=True).start()
        try:
            self._cleanup.close()
        finally:
            closed.set()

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
    def backdrop(self) -> str:
        """What is behind the sitter: room, video, paper, transparent, or a picture's file."""
        return self.stylizer.backdrop.name

    @backdrop.setter
    def backdrop(self, name: str | Path) -> None:
        self.stylizer.backdrop.choose(name)

    def save_style(self, path: str | Path, pins: bool | None = None) -> Path:
        """To a file, or by a bare name to the library. It holds a photo of the sitter."""
        self._check_open()
        saved = self.styles.save(path, pins)
        log.warning("Saved %s. %s", saved, HOLDS_A_PHOTO)
        return saved

    def use_style(self, style: str | Path) -> None:
        """By its file, or by its name in the project or the library."""
        self._check_open()
        self.styles.switch_to(self.styles.take_in(style))

    def choose_source(self, name: SourceName, now: bool = True) -> None:
        """Unless `now`, a camera that is away is waited for, and not refused."""
        self.sources.choose_scene(name, now)

    def choose_paper(self, name: SourceName, now: bool = True, just_shown: bool = False) -> None:
        self.sources.choose_paper(name, now, just_shown)

    def freeze(self) -> int:
        return self.freezer.freeze()

    def pose(self) -> None:
        """From a camera, count down, freeze and film a loop. From anything else, freeze now."""
        if self.scene.is_camera:
            self.posing.count_down()
        else:
            self.freeze()

    def _expects_sheets(self) -> bool:
        return bool(self.project.stencils.by_code) and self.paper.source is None

    def focus_on(self, number: int | None) -> None:
        """Paint with one keyframe alone and a network of its own, or go back to all of them."""
        with self.engine_host.changing_lessons():
            self.project.focus_on(number)
        self.stylizer.next_pose = NextPose()

    def forget_sitter(self) -> None:
        """Drop from memory all that is left of the keyframes that have been moved away."""
        self.portraits.forget_the_gone()
        self.engine_host.renew()
        self.styles.previews.forget()
        self.stylizer.recent = Recent()

    def live(self) -> Iterator[Picture]:
        """Each new picture as it is made. A slow reader misses some, and never lags."""
        picture = None
        while True:
            if fresh := self.pictures.after(picture):
                yield (picture := fresh)

    def stencil(self, number: int) -> bytes:
        return stencil_pdf(self.project.stencils.issue(number), number)

    def stroke(
        self, number: int, points: Sequence[Sequence[float]], brush: str = "oil",
        colour: tuple[int, int, int] = PALETTE["Ultramarine"], size: float = 24,
        opacity: float = 1.0, pin: str | None = None, only_person: bool = False,
    ) -> None:  # fmt: skip
        """Paint through points of x, y, pressure and perhaps tilt, in the frame's pixels."""
        self._check_open()
        tool = Tool(brush, colour, size, opacity)
        touch = self.easel.touch(number, tool, pin, only_person=only_person)
        self.easel.draw(touch, points).result()

    def _check_open(self) -> None:
        if not self._open:
            raise WetpaintError("The studio is closed: open it again to paint.")

    def lay_in(
        self, number: int, medium: str | Path, palette: str = "natural", detail: float = 0.5
    ) -> None:
        """Start a painting off in a medium or a style, or swap its first coat, and wait."""
        self._check_open()
        if names_a_style(medium, self.project):
            self.styles.start_off(number, self.styles.take_in(medium))
        else:
            self.easel.start_off(number, str(medium), palette, detail=detail)

    def load_painting(self, number: int, path: str | Path) -> None:
        self._check_open()
        self.loader.load_painting(number, path)

    def save_painting(self, number: int, path: str | Path) -> None:
        save_painting(self.project, number, checked_path(path))

    def export(
        self, take: str | Path, output: str | Path,
        trim: str | Sequence[float | None] | None = None, shape: str | None = None,
        fine: bool = False, *, size: int | None = None,
        place: float | str | None = None, loop: bool = False, making_of: bool = False,
        transparent: bool | None = None,
    ) -> Path:  # fmt: skip
        """Make a finished film of a take, or of an unpainted video, and wait. `trim` is seconds."""
        self._check_open()
        order = film_order(
            take, self.project.path, output, trim, shape, place, size, fine, loop, making_of,
            transparent,
        )  # fmt: skip
        return self.exports.film(order).result()

    def undo(self) -> None:
        """Take back the last thing done, also from before the studio was last closed."""
        self._check_open()
        self.easel.then(self.history.undo).result()

    def redo(self) -> None:
        self._check_open()
        self.easel.then(self.history.redo).result()

    @property
    def problems(self) -> list[str]:
        """What is wrong at present, a sentence each."""
        parts = [
            self.stylizer,
            self.scene,
            self.paper,
            self.engine_host,
            self.recorder,
            self.webcam,
            *self.watched,
            *all_helpers(),
        ]
        parts += filter(None, [self.engine_host.learning, self.engine_host.errand])
        sentences = (part.problem for part in parts)
        return [*filter(None, sentences), *self.project.damage.values()]

    def _save(self) -> None:
        self.project.save()
        self.project.remember(controls=self.stylizer.controls, place=self.recorder.guide.place)
