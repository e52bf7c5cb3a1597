"""Recording the live picture on a thread of its own, which skips frames and never holds one up."""

import shutil
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

import numpy as np
from av.error import FFmpegError

from ...media.devices.microphone import Microphone, SoundClock
from ...media.errors import WetpaintError
from ...media.files import cannot_write, unused_name
from ...media.pictures.images import Size, resize, size_of, write_image
from ...media.video.takes import FramesTake, MovieTake
from ...scheduling.priority import give_way
from ..config import Recording
from ..notices import Advice
from ..pipeline.picture import Picture
from ..threads import Latest
from .originals import Originals, original_for, raw_beside

RESERVE_BYTES = 200 * 2**20
"""A take stops while this much of the disk is left, so that paintings can still be saved."""
HOLD_S = 0.4
"""When no picture comes for this long the last is written again, so that the file keeps growing."""
SUFFIXES = {"mp4": ".mp4", "prores": ".mov", "png": ""}
RAW_QP, ORIGINAL_QP = 10, 19
"""H.264's quantiser. An original only guides the paint, so it can be a third of the size."""
CHECK_ROOM_S = 2.0
TOO_LONG = (
    "The take goes on, but its original has no more room: only this much can be rendered finely."
)


class View(NamedTuple):
    take: MovieTake | FramesTake
    size: Size
    image_of: Callable[[Picture], np.ndarray]
    has_room: Callable[[], bool] = lambda: True


def _even(image: np.ndarray) -> np.ndarray:
    if not (len(image) % 2 or image.shape[1] % 2):
        return image
    return np.pad(image, [(0, len(image) % 2), (0, image.shape[1] % 2), (0, 0)], "edge")


class Recorder:
    def __init__(
        self, pictures: Latest[Picture], folder: Path, tell: Callable[[str], None]
    ) -> None:
        self.folder, self.settings = folder, Recording()
        self.keeps_originals = True
        self.wants_alpha: Callable[[], bool] = lambda: False
        """Whether the next take keeps transparency. An MP4 cannot, so it is then ProRes."""
        self.problem = ""
        """Why the next take may get no original."""
        self.newest: Path | None = None
        """The take that was finished last."""
        self._pictures, self._tell = pictures, tell
        self._stop, self._thread = threading.Event(), threading.Thread()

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
        return unused_name(self.folder / f"{kind}-{time.strftime('%Y%m%d-%H%M%S')}{suffix}")

    def still(self) -> Path:
        picture = self._picture()
        path = self._new_path("still", ".png")
        write_image(path, picture.laid_out(self.settings.layout, picture.clear))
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
        self._thread = threading.Thread(
            target=self._run, args=(path, picture, alpha, self._microphone()), name="recorder"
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

    def _microphone(self) -> Microphone | None:
        try:
            name = "" if self.settings.microphone == "default" else self.settings.microphone
            return Microphone(name, self._tell) if self.has_sound else None
        except WetpaintError as error:
            self._tell(str(error))
            return None

    def _views(
        self, path: Path, picture: Picture, alpha: bool, sound: bool, stack: ExitStack
    ) -> list[View]:
        settings = self.settings
        size, raw_size = (
            size_of(_even(picture.laid_out(settings.layout))),
            size_of(_even(picture.frame.image)),
        )
        take = MovieTake(path, size, sound, alpha=alpha) if path.suffix else FramesTake(path, sound)
        stack.enter_context(closing(take))
        views = [View(take, size, lambda p: p.laid_out(settings.layout, alpha))]
        if settings.keep_raw:
            raw = stack.enter_context(closing(MovieTake(raw_beside(path), raw_size, sound, RAW_QP)))
            views.append(View(raw, raw_size, lambda p: p.frame.image))
        elif (originals := self.originals) and originals.has_room:
            (file := original_for(path)).parent.mkdir(exist_ok=True)
            raw = stack.enter_context(closing(MovieTake(file, raw_size, sound, ORIGINAL_QP)))
            views.append(View(raw, raw_size, lambda p: p.frame.image, lambda: originals.has_room))
        return views

    def _run(
        self, path: Path, picture: Picture, alpha: bool, microphone: Microphone | None
    ) -> None:
        give_way()
        try:
            with ExitStack() as stack:
                if microphone:
                    stack.callback(microphone.close)
                views = self._views(path, picture, alpha, bool(microphone), stack)
                self._record(views, microphone, path)
        except (OSError, FFmpegError, WetpaintError) as error:
            cause = getattr(error, "strerror", None) or error
            self._tell(
                f"Recording stopped ({cause}): free some space. What was recorded is in {path}."
            )
        self.newest = path

    def _record(self, views: list[View], microphone: Microphone | None, path: Path) -> None:
        clock, last, started, checked_at = SoundClock(), None, None, time.monotonic()
        while not self._stop.is_set() or started is None:
            if shutil.disk_usage(path.parent).free < RESERVE_BYTES:
                raise WetpaintError("the disk is nearly full")
            fresh, now = self._pictures.after(last, HOLD_S), time.monotonic()
            if (last := fresh or last) is None:
                return
            if now - checked_at > CHECK_ROOM_S:
                count, views, checked_at = len(views), [v for v in views if v.has_room()], now
                if len(views) < count:
                    self._tell(Advice(TOO_LONG))
            # Like the sound, a picture is timed by when it was captured.
            at = max(last.frame.captured_at, now - 1) if fresh else now - HOLD_S / 2
            started = at if started is None else started
            heard = []
            while microphone and microphone.blocks:
                samples, heard_at = microphone.blocks.popleft()
                heard.append(clock.fit(samples, heard_at - started))
            heard.append(clock.silence_until(at - started - HOLD_S))
            for view in views:
                view.take.sound(np.concatenate(heard))
                view.take.picture(resize(_even(view.image_of(last)), view.size), at - started)
