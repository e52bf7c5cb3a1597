"""Recording the live picture on a thread of its own, which never holds a frame up."""

import itertools
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

from av.error import FFmpegError
from msgspec.structs import replace

from ...media.devices.microphone import Microphone
from ...media.devices.sources import Playback
from ...media.errors import WetpaintError
from ...media.files import cannot_write
from ...media.pictures.images import size_of, write_image
from ...media.pictures.shapes import SIDE_BY_SIDE, layout_named
from ...media.video.frames import DEFAULT_RATE
from ...media.video.sounds import Sound
from ...media.video.takes import FramesTake, MovieTake
from ...scheduling.priority import PROMPT, give_way
from ..config import Recording
from ..notices import Advice
from ..pipeline.feed import Feed
from ..pipeline.guide import Guide
from ..pipeline.picture import Picture
from ..pipeline.turntable import Turntable
from ..store.project import Project
from ..store.take_records import RecordKeeper
from ..threads import Latest
from .originals import Originals, original_for, raw_beside, whole_for
from .take_writer import HOLD_S, LATEST_S, TakeWriter, View

SUFFIXES = {"mp4": ".mp4", "prores": ".mov", "png": ""}
RAW_QP = 10
ORIGINAL_QP = 19
"""H.264's quantiser. An original only guides the paint, so it can be a third of the size."""
CHECK_ROOM_S = 2.0
NOTE_EVERY_S = 0.1
TOO_LONG = (
    "The take goes on, but its original has no more room: only this much can be exported finely."
)


class Recorder:
    def __init__(self, project: Project, scene: Feed, pictures: Latest[Picture]) -> None:
        self._project = project
        self._scene = scene
        self._pictures = pictures
        self._tell = project.notices.append
        self.folder = project.path / "takes"
        self.guide = Guide(scene, project.settings.place)
        self.keeps_originals = True
        self.wants_alpha: Callable[[], bool] = lambda: False
        """Whether the next take keeps transparency. An MP4 cannot, so it is then ProRes."""
        self.problem = ""
        """Why the next take may get no original."""
        self.newest: Path | None = None
        """The take that was finished last."""
        self._stop = threading.Event()
        self._thread = threading.Thread()
        self._writer: TakeWriter | None = None
        stored = project.settings
        self.settings = Recording(stored.take_format, stored.layout, stored.keep_raw)

    @property
    def settings(self) -> Recording:
        return self._settings

    @settings.setter
    def settings(self, settings: Recording) -> None:
        """A take that is under way keeps its shape."""
        self._settings = settings
        if not self._writer:
            self.guide.layout = layout_named(settings.layout)

    def choose(self, **choices: Any) -> None:
        """Change settings, and have the project remember them."""
        self.settings = chosen = replace(self.settings, **choices)
        self._project.remember(
            take_format=chosen.format, layout=chosen.layout, keep_raw=chosen.keep_raw
        )

    @property
    def seconds(self) -> float:
        """Of the take that is under way."""
        return writer.seconds if (writer := self._writer) else 0.0

    @property
    def recording(self) -> bool:
        return self._thread.is_alive() and not self._stop.is_set()

    @property
    def originals(self) -> Originals | None:
        """None if takes get none."""
        settings = self.settings
        kept = self.keeps_originals and settings.originals_gb and not settings.keep_raw
        return Originals(self.folder, settings.originals_gb) if kept else None

    @property
    def has_sound(self) -> bool:
        return self.settings.microphone != "off"

    def check_room(self) -> None:
        self.problem = originals.shortage if (originals := self.originals) else ""

    def _picture(self) -> Picture:
        if (picture := self._pictures.item) is None:
            raise WetpaintError("There is no picture to record: choose a camera or a video first.")
        return picture

    def _new_path(self, kind: str, suffix: str) -> Path:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(self.folder, error) from error
        # Two takes of other formats would otherwise share their original and their record.
        first = f"{kind}-{time.strftime('%Y%m%d-%H%M%S')}"
        taken = {path.stem for path in self.folder.glob(f"{first}*")}
        stems = (f"{first}-{count}".removesuffix("-1") for count in itertools.count(1))
        return self.folder / f"{next(stem for stem in stems if stem not in taken)}{suffix}"

    def still(self) -> Path:
        picture = self._picture()
        path = self._new_path("still", ".png")
        write_image(path, self.guide.laid_out(picture, picture.clear))
        return path

    def start(self) -> Path:
        self.stop()
        picture = self._picture()
        alpha = self.wants_alpha()
        kind = "prores" if alpha and self.settings.format == "mp4" else self.settings.format
        path = self._new_path("take", SUFFIXES[kind])
        self.check_room()
        if self.problem:
            self._tell(Advice(self.problem))
        self._stop = threading.Event()
        sound = self._sound()
        self._writer = writer = TakeWriter(path, self._scene.rate, sound)
        self._scene.listener = writer.hear
        self._thread = threading.Thread(
            target=self._run, args=(path, picture, alpha, writer, sound), name="recorder"
        )
        self._thread.start()
        return path

    def stop(self) -> None:
        """Returns once the take is finished."""
        self._stop.set()
        if self._thread.is_alive():
            self._thread.join()

    def toggle(self) -> None:
        if self.recording:
            self.stop()
        else:
            self.start()

    def _sound(self) -> Microphone | Sound | None:
        """A video has its own, unless a microphone was named."""
        name = self.settings.microphone
        source = self._scene.source
        if not name and isinstance(source, Playback) and len(source.footage) > 1:
            return sound if (sound := Sound(source.footage.path)).tracks else None
        try:
            name = "" if name == "default" else name
            return Microphone(name, self._tell) if self.has_sound else None
        except WetpaintError as error:
            self._tell(str(error))
            return None

    def _open_files(
        self, path: Path, picture: Picture, alpha: bool, writer: TakeWriter, stack: ExitStack
    ) -> Originals | None:
        """Returns the originals among which some of them lie."""
        rate = writer.rate
        laid_out = partial(self.guide.laid_out, alpha=alpha)
        size = size_of(laid_out(picture))
        if path.suffix:
            take = MovieTake(path, size, writer.channels, rate, alpha=alpha)
        else:
            take = FramesTake(path, writer.channels)
        stack.callback(take.close)
        writer.views = [View(take, size, laid_out, rate if path.suffix else DEFAULT_RATE)]
        originals = Originals(self.folder, self.settings.originals_gb)
        roomy = self.keeps_originals and originals.has_room
        if roomy:
            originals.folder.mkdir(exist_ok=True)
        if roomy and (self.guide.layout == SIDE_BY_SIDE or self.guide.crop(picture).slides):
            size = size_of(picture.pixels)
            whole = MovieTake(whole_for(path), size, 0, rate, alpha=alpha)
            stack.callback(whole.close)
            writer.views += [View(whole, size, lambda p: p.rgba if alpha else p.image, rate)]
        if (for_good := self.settings.keep_raw) or roomy:
            file = raw_beside(path) if for_good else original_for(path)
            size = size_of(picture.frame.image)
            quantiser = RAW_QP if for_good else ORIGINAL_QP
            raw = MovieTake(file, size, writer.channels, rate, quantiser, steady=False)
            stack.callback(raw.close)
            writer.original = raw, size
        return originals if roomy else None

    def _first_picture(self, picture: Picture, writer: TakeWriter) -> Picture:
        """One whose frame, and every frame since, the writer has."""
        deadline = time.perf_counter() + LATEST_S
        while not writer.has_heard(picture) and time.perf_counter() < deadline:
            picture = self._pictures.after(picture) or picture
        return picture

    def _keeper(self, path: Path, picture: Picture) -> RecordKeeper | None:
        if not self.keeps_originals:
            return None
        engine = "model" if isinstance(self._scene.source, Turntable) else None
        size = size_of(picture.frame.image)
        return RecordKeeper(self._project, path, self.guide.layout, self.guide.place, size, engine)

    def _record(
        self, picture: Picture, writer: TakeWriter, keeper: RecordKeeper | None,
        originals: Originals | None,
    ) -> None:  # fmt: skip
        for_good = self.settings.keep_raw
        noted_at = -NOTE_EVERY_S
        checked_at = 0.0
        fresh = picture
        while True:
            if keeper and writer.seconds >= noted_at + NOTE_EVERY_S:
                keeper.note(noted_at := writer.seconds)
            writer.step(picture, fresh is not None)
            if self._stop.is_set():
                break
            if originals and writer.seconds > checked_at + CHECK_ROOM_S:
                checked_at = writer.seconds
                if not originals.has_room:
                    del writer.views[1:]
                    writer.original = writer.original if for_good else None
                    originals = None
                    self._project.notices.extend([Advice(TOO_LONG)] * (not for_good))
            fresh = self._pictures.after(picture, 0 if writer.behind else HOLD_S / 4)
            picture = fresh or picture
        self._scene.listener = None
        writer.end(self._pictures.item or picture)

    def _run(
        self, path: Path, picture: Picture, alpha: bool, writer: TakeWriter,
        sound: Microphone | Sound | None,
    ) -> None:  # fmt: skip
        give_way(PROMPT)
        try:
            with ExitStack() as stack:
                if sound:
                    stack.callback(sound.close)
                writer.begin(picture := self._first_picture(picture, writer))
                originals = self._open_files(path, picture, alpha, writer, stack)
                if keeper := self._keeper(path, picture):
                    stack.enter_context(closing(keeper))
                self._record(picture, writer, keeper, originals)
        except (OSError, FFmpegError, WetpaintError) as error:
            cause = getattr(error, "strerror", None) or error
            self._tell(
                f"Recording stopped ({cause}): free some space. What was recorded is in {path}."
            )
        finally:
            self._scene.listener = self._writer = None
            self.guide.layout = layout_named(self.settings.layout)
        self.newest = path
