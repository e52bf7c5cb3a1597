"""Footage: a video, a folder of frames or one picture, read in order or at random."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer
from av.error import FFmpegError

from ..errors import WetpaintError
from ..pictures.images import MAX_PIXELS, SUFFIXES, Size, checked_size, read_image, size_of
from .decoding import as_shown
from .folders import number_in, numbered_frames, project_in

DEFAULT_RATE = 30.0
MAX_FRAME_PIXELS, MAX_FRAMES = 64_000_000, 1_000_000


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


def _check_length(path: Path, frames: int) -> None:
    if frames > MAX_FRAMES:
        raise WetpaintError(f"{path} is past the limit of {MAX_FRAMES:,} frames: cut it in parts.")


class InMemory(Footage):
    def __init__(self, images: list[np.ndarray]) -> None:
        if len({image.shape for image in images}) != 1:
            raise WetpaintError("There are no frames, or they differ in size: give all one size.")
        self._images, self.numbers = images, list(range(len(images)))
        self.path, self.size = Path("the frames"), size_of(images[0])

    def frames(self, start: int = 0) -> Generator[np.ndarray]:
        yield from self._images[start:]


class Stills(Footage):
    def __init__(self, path: Path, most: int = MAX_FRAME_PIXELS) -> None:
        """Every file is looked at now, so that a bad one does not end a long job."""
        frames = numbered_frames(path) if path.is_dir() else {number_in(path) or 0: path}
        _check_length(path, len(frames))
        self.path, self.numbers, self.files = path, list(frames), list(frames.values())
        self.size = checked_size(self.files[0], most)
        for file in self.files[1:]:
            self._check(file, checked_size(file, most))

    def _check(self, file: Path, size: Size) -> None:
        if size != self.size:
            raise WetpaintError(
                f"{file} differs in size from {self.files[0].name}: give all frames one size."
            )

    def frames(self, start: int = 0) -> Generator[np.ndarray]:
        for file in self.files[start:]:
            self._check(file, size_of(image := read_image(file)))
            yield image


class Video(Footage):
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with self._open() as container:
                stream = container.streams.video[0]
                self.rate = float(stream.average_rate or stream.guessed_rate or DEFAULT_RATE)
                self._tick = float(stream.time_base or 0)
                self._pixel_shape = float(stream.sample_aspect_ratio or 1)
                width, height = stream.width, stream.height
                if not width:  # FFmpeg forgets a size that it refuses to decode.
                    with av.open(str(path.resolve()), options={"skip_frame": "all"}) as header:
                        width, height = (bare := header.streams.video[0]).width, bare.height
                if width * max(1, self._pixel_shape) * height > MAX_FRAME_PIXELS:
                    raise WetpaintError(
                        f"{path} is past the limit of {MAX_FRAME_PIXELS // 10**6} megapixels "
                        "a frame: export it smaller."
                    )
                _check_length(path, stream.frames)
                stamps = self._survey(container, stream)
        except (FFmpegError, IndexError) as error:
            raise self._unreadable() from error
        self.numbers = list(range(len(stamps)))
        self._stamps = [] if None in stamps else sorted(s for s in stamps if s is not None)
        self.size = size_of(self.frame(0))

    def _open(self) -> InputContainer:
        return av.open(str(self.path.resolve()), options={"max_pixels": str(2 * MAX_FRAME_PIXELS)})

    def _survey(self, container: InputContainer, stream: av.VideoStream) -> list[int | None]:
        """Each frame's time. A file that holds less than its header promises is refused."""
        stamps, count, end, torn = [], 0, 0.0, False
        for packet in container.demux():
            if packet.pts is not None:
                end = max(end, float((packet.pts + (packet.duration or 0)) * packet.time_base))
            if packet.size and packet.stream.index == stream.index:
                count, torn = count + 1, packet.is_corrupt
                stamps += [] if packet.is_discard else [packet.pts]
                _check_length(self.path, len(stamps))
        promised = (container.duration or 0) / av.time_base
        if "matroska" in container.format.name:
            short = end < promised - 0.05 - 2 / self.rate
        elif container.format.name == "avi":
            short = torn or end < (stream.frames - 2) * self._tick
        else:  # An edit list may hide frames, so both the count and the time must fall short.
            short = stream.frames > 0 and (
                torn or (count < stream.frames and end < promised - 1e-3)
            )
        if short:
            raise WetpaintError(f"{self.path} is cut short: copy or export it again.")
        return stamps

    def time_of(self, index: int) -> float:
        """When a frame is shown, in seconds on the file's own clock."""
        return self._stamps[index] * self._tick if self._stamps else index / self.rate

    def _unreadable(self) -> WetpaintError:
        return WetpaintError(
            f"Cannot read {self.path}, which is damaged, cut short or not a video: "
            "export it again as MP4."
        )

    def _decode(self, start: int, seek: bool) -> Generator[np.ndarray]:
        with self._open() as container:
            stream = container.streams.video[0]
            if seek:
                container.seek(self._stamps[start], stream=stream)
            for index, frame in enumerate(container.decode(stream)):
                if seek and index == 0 and (frame.pts or 0) > self._stamps[start]:
                    return  # Some containers seek past the frame that was asked for.
                if (frame.pts or 0) >= self._stamps[start] if seek else index >= start:
                    yield as_shown(frame, self._pixel_shape)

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


def open_footage(path: Path, large: bool = False) -> Footage:
    """Pictures may be `large` if they are photos to read, and not frames to paint."""
    if not path.exists():
        raise WetpaintError(f"There is no file or folder {path}: check its name.")
    path = project_in(path).frames
    if path.is_dir() or path.suffix.lower() in SUFFIXES:
        return Stills(path, MAX_PIXELS if large else MAX_FRAME_PIXELS)
    return Video(path)
