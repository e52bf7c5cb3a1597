"""Recording the live picture on a thread of its own, which skips frames and never holds one up."""

import shutil
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
from av.error import FFmpegError

from ...media.devices.microphone import Microphone, SoundClock
from ...media.errors import WetpaintError
from ...media.files import cannot_write, unused_name
from ...media.pictures.images import resize, size_of, write_image
from ...media.video.takes import FramesTake, MovieTake
from ..config import Recording
from ..pipeline.picture import Picture
from ..threads import Latest, give_way

RESERVE_BYTES = 200 * 2**20
"""A take stops while this much of the disk is left, so that paintings can still be saved."""
HOLD_S = 0.4
"""When no picture comes for this long the last is written again, so that the file keeps growing."""
SUFFIXES = {"mp4": ".mp4", "prores": ".mov", "png": ""}


def _even(image: np.ndarray) -> np.ndarray:
    if not (len(image) % 2 or image.shape[1] % 2):
        return image
    return np.pad(image, [(0, len(image) % 2), (0, image.shape[1] % 2), (0, 0)], "edge")


class Recorder:
    def __init__(
        self, pictures: Latest[Picture], folder: Path, tell: Callable[[str], None]
    ) -> None:
        self.folder, self.settings = folder, Recording()
        self._pictures, self._tell = pictures, tell
        self._stop, self._thread = threading.Event(), threading.Thread()

    @property
    def recording(self) -> bool:
        return self._thread.is_alive() and not self._stop.is_set()

    def _new_path(self, kind: str, suffix: str) -> tuple[Path, Picture]:
        if (picture := self._pictures.item) is None:
            raise WetpaintError("There is no picture to record: choose a camera or a video first.")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(self.folder, error) from error
        return unused_name(
            self.folder / f"{kind}-{time.strftime('%Y%m%d-%H%M%S')}{suffix}"
        ), picture

    def still(self) -> Path:
        path, picture = self._new_path("still", ".png")
        write_image(path, picture.laid_out(self.settings.layout))
        return path

    def start(self) -> Path:
        self.stop()
        path, picture = self._new_path("take", SUFFIXES[self.settings.format])
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(path, picture), name="recorder")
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
            return (
                None if self.settings.microphone == "off" else Microphone(self.settings.microphone)
            )
        except WetpaintError as error:
            self._tell(str(error))
            return None

    def _run(self, path: Path, picture: Picture) -> None:
        give_way()
        try:
            with ExitStack() as stack:
                if microphone := self._microphone():
                    stack.callback(microphone.close)
                settings, sound = self.settings, microphone is not None
                size = size_of(_even(picture.laid_out(settings.layout)))
                take = (
                    FramesTake(path, sound)
                    if settings.format == "png"
                    else MovieTake(path, size, sound)
                )
                views = [(take, size, lambda p: p.laid_out(settings.layout))]
                stack.enter_context(closing(take))
                if settings.keep_raw:
                    size = size_of(_even(picture.frame.image))
                    raw = MovieTake(path.with_name(f"{path.stem}-raw.mp4"), size, sound, crf=10)
                    views.append((stack.enter_context(closing(raw)), size, lambda p: p.frame.image))
                self._record(views, microphone, path)
        except (OSError, FFmpegError, WetpaintError) as error:
            cause = getattr(error, "strerror", None) or error
            self._tell(
                f"Recording stopped ({cause}): free some space. What was recorded is in {path}."
            )

    def _record(
        self,
        views: list[
            tuple[MovieTake | FramesTake, tuple[int, int], Callable[[Picture], np.ndarray]]
        ],
        microphone: Microphone | None,
        path: Path,
    ) -> None:
        clock, last, started = SoundClock(), None, None
        while not self._stop.is_set() or started is None:
            if shutil.disk_usage(path.parent).free < RESERVE_BYTES:
                raise WetpaintError("the disk is nearly full")
            fresh, now = self._pictures.after(last, HOLD_S), time.monotonic()
            if (last := fresh or last) is None:
                return
            # Like the sound, a picture is timed by when it was captured.
            at = max(last.frame.captured_at, now - 1) if fresh else now - HOLD_S / 2
            started = at if started is None else started
            heard = []
            while microphone and microphone.blocks:
                samples, heard_at = microphone.blocks.popleft()
                heard.append(clock.fit(samples, heard_at - started))
            heard.append(clock.silence_until(at - started - HOLD_S))
            for take, size, view in views:
                take.sound(np.concatenate(heard))
                take.picture(resize(_even(view(last)), size), at - started)
