"""Writing frames as a video, a folder of pictures or one picture."""

import itertools
import math
import os
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext
from fractions import Fraction
from pathlib import Path

import av
import numpy as np

from ..errors import WetpaintError
from ..files import check_output, replacing
from ..pictures.images import WRITABLE, Size, write_channels
from .encoding import FAST, FINE, TICK, PictureStream
from .folders import VIDEO_SUFFIXES
from .footage import Footage, Video
from .soundtrack import carry_sound

Write = Callable[[np.ndarray], None]


@contextmanager
def video_writer(
    path: Path, size: Size, rate: float, live: bool = False, like: tuple[Video, range] | None = None
) -> Generator[Write]:
    """H.264. `live` trades file size for speed. Sound and timing come from `like`."""
    with (
        replacing(path) as scratch,
        av.open(str(scratch.resolve()), "w") as container,
        ExitStack() as stack,
    ):
        steady = path.suffix.lower() == ".avi"
        tick = 1 / Fraction(rate).limit_denominator(1001) if steady else TICK
        stream = PictureStream(container, size, rate, FAST if live else FINE, tick=tick)
        times, start, sound = (i / rate for i in itertools.count()), 0.0, None
        if like:
            video, span = like
            times, start = map(video.time_of, span), video.time_of(span.start)
            end = video.time_of(span.stop) if span.stop < len(video) else math.inf
            next(
                sound := stack.enter_context(
                    closing(carry_sound(video.path, start, end, container))
                )
            )

        def write(image: np.ndarray) -> None:
            stream.write(image, seconds := next(times) - start)
            if sound:
                sound.send(seconds)

        yield write
        stream.flush()
        if sound:
            sound.send(math.inf)


class Output:
    """A command's OUT, checked at once and opened later."""

    def __init__(
        self, name: str, frames: int, inputs: Iterable[Path] = (), alpha: bool = False
    ) -> None:
        """With `alpha`, the frames are RGBA."""
        self.path, self.frames, self.alpha = Path(name), frames, alpha
        self.is_folder = name.endswith(("/", "\\")) or os.path.isdir(name)
        check_output(self.path, inputs, self.is_folder)
        suffix = self.path.suffix.lower()
        if alpha and not self.is_folder and suffix != ".png":
            raise WetpaintError(f"{name} cannot hold transparency: end it with / for PNG frames.")
        if self.is_folder or suffix in VIDEO_SUFFIXES:
            return
        if suffix not in WRITABLE:
            raise WetpaintError(
                f"Cannot tell what to write as {name}: end it with .mp4, .png, or / for a folder."
            )
        if frames > 1:
            raise WetpaintError(
                f"{name} cannot hold {frames} frames: end it with .mp4, or with / for a folder."
            )

    def open(
        self, size: Size, rate: float, like: tuple[Video, range] | None = None
    ) -> AbstractContextManager[Write]:
        if self.is_folder:
            digits = max(5, len(str(self.frames)))
            paths = (self.path / f"{i:0{digits}}.png" for i in itertools.count())
            return nullcontext(lambda image: write_channels(next(paths), image))
        if self.path.suffix.lower() in VIDEO_SUFFIXES:
            return video_writer(self.path, size, rate, like=like)
        return nullcontext(lambda image: write_channels(self.path, image))

    def like(self, footage: Footage, span: range) -> AbstractContextManager[Write]:
        """Open it with the footage's size, timing and sound."""
        like = (footage, span) if isinstance(footage, Video) else None
        return self.open(footage.size, footage.rate, like)
