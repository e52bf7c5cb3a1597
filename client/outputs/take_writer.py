"""Writing one take: the painted picture, every frame of the camera, and the sound."""

import shutil
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...media.devices.microphone import Microphone, SoundClock
from ...media.errors import WetpaintError
from ...media.pictures.images import Size, resize
from ...media.video.cadence import Cadence
from ...media.video.sounds import RATE, Sound
from ...media.video.takes import FramesTake, MovieTake
from ..pipeline.feed import Frame
from ..pipeline.picture import Picture

RESERVE_BYTES = 200 * 2**20
"""A take stops while this much of the disk is left, so that paintings can still be saved."""
HOLD_S = 0.4
"""When no frame comes for this long the last is written again, so that the files keep growing."""
LATEST_S = 1.0
"""A picture that took longer is shown as if it had not."""
WAITING_BYTES = 500 * 10**6
"""For the camera's frames, while the computer is too busy to write them."""
FRAMES_A_TURN = 4
"""Of those, between two painted pictures."""
FILE_SOUND_GAP = 0.7
"""Frames. A video's sound is cut or padded as soon as its playback slips by one."""


class View(NamedTuple):
    file: MovieTake | FramesTake
    size: Size
    image_of: Callable[[Picture], np.ndarray]
    rate: float


class TakeWriter:
    """The camera's thread calls `hear`, and one other does the rest."""

    def __init__(self, path: Path, rate: float, sound: Microphone | Sound | None) -> None:
        self._path = path
        self.rate = rate
        self._sound = sound
        self.channels = 2 if isinstance(sound, Sound) else 1 if sound else 0
        self._clock = SoundClock(2, FILE_SOUND_GAP / rate) if self.channels == 2 else SoundClock()
        self._cadence = Cadence(rate)
        self.views: list[View] = []
        self.original: tuple[MovieTake, Size] | None = None
        self.zero: float | None = None
        """When its first frame was captured."""
        self._heard = deque[Frame]()
        self._waiting = deque[tuple[Frame, float]]()
        """With their places, in frames."""
        self._places = deque[tuple[float, float]](maxlen=round(2 * LATEST_S * rate) + 1)
        """When each of the last frames was captured, and its place."""
        self._newest: Frame | None = None

    def hear(self, frame: Frame) -> None:
        if (len(self._heard) + len(self._waiting)) * frame.image.nbytes < WAITING_BYTES:
            self._heard.append(frame)

    def has_heard(self, picture: Picture) -> bool:
        return bool(self._heard) and self._heard[0].captured_at <= picture.frame.captured_at

    def begin(self, picture: Picture) -> None:
        first = picture.frame
        if not self.has_heard(picture):  # The camera is out.
            first = Frame(first.image, min(time.perf_counter(), self._first_heard - 1 / self.rate))
            self._heard.appendleft(first)
        self.zero = first.captured_at
        while self._heard[0].captured_at < self.zero:
            self._heard.popleft()

    @property
    def _first_heard(self) -> float:
        return self._heard[0].captured_at if self._heard else float("inf")

    @property
    def seconds(self) -> float:
        return self._places[-1][1] / self.rate if self._places else 0.0

    def _played(self, frame: Frame, seconds: float) -> list[np.ndarray]:
        """The sound that goes with a video's frame."""
        sound = self._sound
        if not (isinstance(sound, Sound) and frame.played and frame.played[0].path == sound.source):
            return []
        footage, index = frame.played
        start, end = (round(RATE * footage.time_of(each)) for each in (index, index + 1))
        return [self._clock.fit(sound.read(start, end - start), seconds)]

    def _take_in(self) -> None:
        assert self.zero is not None
        now = time.perf_counter()
        if self._newest and not self._heard and now - self._newest.captured_at > HOLD_S:
            self._heard.append(Frame(self._newest.image, now - HOLD_S / 2))
        samples = []
        while self._heard:
            self._newest = frame = self._heard.popleft()
            place = self._cadence.place(frame.captured_at - self.zero)
            self._places.append((frame.captured_at, place))
            self._waiting.append((frame, place))
            samples += self._played(frame, place / self.rate)
        while isinstance(self._sound, Microphone) and self._sound.blocks:
            block, heard_at = self._sound.blocks.popleft()
            samples.append(self._clock.fit(block, heard_at - self.zero))
        samples.append(self._clock.silence_until(self.seconds - HOLD_S))
        for file, *_ in filter(None, (*self.views, self.original)):
            file.sound(np.hstack(samples))

    def _write_frames(self, most: int) -> None:
        for _ in range(min(most, len(self._waiting))):
            frame, place = self._waiting.popleft()
            if self.original:
                file, size = self.original
                file.picture(resize(frame.image, size), place)

    def _write_picture(self, picture: Picture, seconds: float) -> None:
        for view in self.views:
            if (place := round(seconds * view.rate)) >= view.file.count:
                view.file.picture(resize(view.image_of(picture), view.size), place)

    def step(self, picture: Picture, fresh: bool) -> None:
        if shutil.disk_usage(self._path.parent).free < RESERVE_BYTES:
            raise WetpaintError("the disk is nearly full")
        self._take_in()
        self._write_frames(FRAMES_A_TURN)
        own = (place for at, place in self._places if at >= picture.frame.captured_at)
        seconds = next(own, 0) / self.rate if fresh else 0
        self._write_picture(picture, max(seconds, self.seconds - LATEST_S))

    @property
    def behind(self) -> bool:
        return bool(self._waiting)

    def end(self, picture: Picture) -> None:
        """All its files last as long."""
        self._take_in()
        self._write_frames(len(self._waiting))
        self._write_picture(picture, self.seconds)
