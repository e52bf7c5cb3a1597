"""Footage: a video, a folder of frames or one picture, read in order or at random."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import av
import numpy as np
from av.error import FFmpegError

from .errors import WetpaintError
from .images import SUFFIXES, Size, list_images, number_in, read_image, size_of

DEFAULT_RATE = 30.0


class Footage(ABC):
    path: Path
    size: Size
    rate: float = DEFAULT_RATE
    numbers: list[int]
    """What each frame is called: the number in its file's name, or its index in a video."""

    @abstractmethod
    def frames(self, start: int = 0) -> Generator[np.ndarray]:
        """Every frame from index `start` on."""

    def __len__(self) -> int:
        return len(self.numbers)

    def span(self, text: str | None) -> range:
        """The indices of the frames called "N" or "N:M", or of all if there is no text."""
        if text is None:
            return range(len(self))
        ends = [int(end) if end.isdecimal() else -1 for end in text.split(":", 1)]
        if not set(ends) <= set(self.numbers) or ends[0] > ends[-1]:
            raise WetpaintError(
                f'{self.path} has no frames "{text}": '
                f"give N or N:M between {self.numbers[0]} and {self.numbers[-1]}."
            )
        return range(self.numbers.index(ends[0]), self.numbers.index(ends[-1]) + 1)

    def broken_off(self, index: int) -> WetpaintError:
        return WetpaintError(f"{self.path} breaks off at frame {index}: export it again.")

    def exactly(self, span: range) -> Generator[np.ndarray]:
        with closing(self.frames(span.start)) as frames:
            for index in span:
                if (frame := next(frames, None)) is None:
                    raise self.broken_off(index)
                yield frame

    def frame(self, index: int) -> np.ndarray:
        with closing(self.frames(index)) as frames:
            return next(frames)


class Stills(Footage):
    def __init__(self, path: Path) -> None:
        self.path = path
        self.files = list_images(path) if path.is_dir() else [path]
        numbers = [number_in(file) for file in self.files]
        self.numbers = [i if number is None else number for i, number in enumerate(numbers)]
        self.size = size_of(read_image(self.files[0]))

    def frames(self, start: int = 0) -> Generator[np.ndarray]:
        for file in self.files[start:]:
            image = read_image(file)
            if size_of(image) != self.size:
                raise WetpaintError(
                    f"{file} differs in size from {self.files[0].name}: give all frames one size."
                )
            yield image


def upright(frame: av.VideoFrame) -> np.ndarray:
    image = frame.to_ndarray(format="rgb24")
    return np.ascontiguousarray(np.rot90(image, round(frame.rotation / 90)))


class Video(Footage):
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with av.open(str(path.resolve())) as container:
                stream = container.streams.video[0]
                self.rate = float(stream.average_rate or stream.guessed_rate or DEFAULT_RATE)
                self._tick = float(stream.time_base or 0)
                packets = container.demux(stream)
                stamps = [p.pts for p in packets if p.size and not p.is_discard]
        except (FFmpegError, IndexError) as error:
            raise self._unreadable() from error
        self.numbers = list(range(len(stamps)))
        self._stamps = [] if None in stamps else sorted(s for s in stamps if s is not None)
        self.size = size_of(self.frame(0))

    def time_of(self, index: int) -> float:
        """When a frame is shown, in seconds on the file's own clock."""
        return self._stamps[index] * self._tick if self._stamps else index / self.rate

    def _unreadable(self) -> WetpaintError:
        return WetpaintError(
            f"Cannot read {self.path}, which is damaged or not a video: export it again as MP4."
        )

    def _decode(self, start: int, seek: bool) -> Generator[np.ndarray]:
        with av.open(str(self.path.resolve())) as container:
            stream = container.streams.video[0]
            if seek:
                container.seek(self._stamps[start], stream=stream)
            for index, frame in enumerate(container.decode(stream)):
                if seek and index == 0 and (frame.pts or 0) > self._stamps[start]:
                    return  # Some containers seek past the frame that was asked for.
                if (frame.pts or 0) >= self._stamps[start] if seek else index >= start:
                    yield upright(frame)

    def frames(self, start: int = 0) -> Generator[np.ndarray]:
        try:
            for seek in [True, False] if start and self._stamps else [False]:
                found = False
                for image in self._decode(start, seek):
                    found = True
                    yield image
                if found:
                    return
        except FFmpegError as error:
            raise self._unreadable() from error
        raise self._unreadable()


def open_footage(path: Path) -> Footage:
    if not path.exists():
        raise WetpaintError(f"There is no file or folder {path}: check its name.")
    return Stills(path) if path.is_dir() or path.suffix.lower() in SUFFIXES else Video(path)
