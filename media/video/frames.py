"""Footage: frames that are read in order or at random."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import cached_property
from pathlib import Path

import numpy as np

from ..errors import WetpaintError
from ..pictures.images import (
    Size,
    checked_size,
    flattened,
    ground_for,
    read_with_alpha,
    size_of,
    stacked,
)
from .folders import number_in, numbered_frames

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

    def time_of(self, index: int) -> float:
        """When a frame is shown, in seconds on the file's own clock. One more gives the end."""
        return index / self.rate

    def length_of(self, index: int) -> float:
        """For how many seconds a frame is shown."""
        return self.time_of(index + 1) - self.time_of(index)

    def mattes(self, start: int = 0) -> Generator[np.ndarray]:
        """Its frames as masks. What is opaque is inside, or without transparency what is white."""
        return (frame.max(axis=2) for frame in self.frames(start))

    @property
    def transparent(self) -> bool:
        return False

    def with_alpha(self, start: int = 0) -> Generator[np.ndarray]:
        """Its frames for a finished film, as RGBA if it is `transparent`."""
        return self.frames(start)

    def some(self, indices: list[int]) -> Iterator[np.ndarray]:
        """These frames, which are in order."""
        return map(self.frame, indices)

    def frame(self, index: int) -> np.ndarray:
        with closing(self.frames(index)) as frames:
            return next(frames)


def check_length(path: Path, frames: int) -> None:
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
        check_length(path, len(frames))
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
            image, alpha = read_with_alpha(file)
            self._check(file, size_of(image))
            yield image if alpha.min() == 255 else flattened(image, alpha, self._ground)

    @cached_property
    def transparent(self) -> bool:  # pyright: ignore[reportIncompatibleMethodOverride]
        return bool(read_with_alpha(self.files[0])[1].min() < 255)

    def with_alpha(self, start: int = 0) -> Generator[np.ndarray]:
        if not self.transparent:
            return self.frames(start)
        return (stacked(*read_with_alpha(file)) for file in self.files[start:])

    @cached_property
    def _ground(self) -> int:
        """One for all frames, so that it never flashes."""
        return ground_for(*read_with_alpha(self.files[len(self.files) // 2]))
