"""Writing frames as a video, a folder of pictures or one picture."""

import itertools
import math
import os
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext
from fractions import Fraction
from pathlib import Path

import numpy as np

from ..errors import WetpaintError
from ..files import check_output, replacing
from ..pictures.images import WRITABLE, Size, write_channels
from ..pictures.sizes import fitted, letterboxed
from .encoding import FINE, TICK, PictureStream, container_for, live_options, prores_options
from .folders import VIDEO_SUFFIXES
from .frames import Footage, Stills
from .movies import Video
from .soundtrack import carry_sound

Write = Callable[[np.ndarray], None]


def _tick(path: Path, rate: float) -> Fraction:
    """AVI has one tick to a frame."""
    return 1 / Fraction(rate).limit_denominator(1001) if path.suffix.lower() == ".avi" else TICK


@contextmanager
def video_writer(
    path: Path,
    size: Size,
    rate: float,
    live: bool = False,
    like: tuple[Footage, range] | None = None,
    alpha: bool = False,
) -> Generator[Write]:
    """H.264, or with `alpha` ProRes. `live` is quicker. Sound and timing come from `like`."""
    with (
        replacing(path) as scratch,
        container_for(scratch) as container,
        ExitStack() as stack,
    ):
        # With frames out of order, MP4 would give the last one another's length.
        uneven = like and abs(like[0].length_of(like[1][-1]) * rate - 1) > 0.1
        options = live_options() if live else FINE | ({"bf": "0"} if uneven else {})
        codec, options = ("prores", prores_options(alpha)) if alpha else ("libx264", options)
        stream = PictureStream(container, size, rate, options, codec, _tick(path, rate))
        times, start, sound = (i / rate for i in itertools.count()), 0.0, None
        lengths = itertools.repeat(None)
        if like:
            video, span = like
            times, start = map(video.time_of, span), video.time_of(span.start)
            lengths = map(video.length_of, span)
        if like and isinstance(video := like[0], Video):
            end = video.time_of(like[1].stop) if like[1].stop < len(video) else math.inf
            next(
                sound := stack.enter_context(
                    closing(carry_sound(video.path, start, end, container))
                )
            )

        def write(image: np.ndarray) -> None:
            stream.write(image, seconds := next(times) - start, next(lengths))
            if sound:
                sound.send(seconds)

        yield write
        stream.flush()
        if sound:
            sound.send(math.inf)


@contextmanager
def live_writer(path: Path, size: Size, rate: float) -> Generator[Write]:
    """Quick H.264, in which each frame is timed by when it is written, at up to `rate`."""
    with replacing(path) as scratch, container_for(scratch) as container:
        stream = PictureStream(container, size, rate, live_options(), tick=_tick(path, rate))
        started = None

        def write(image: np.ndarray) -> None:
            nonlocal started
            now = time.perf_counter()
            stream.write(image, now - (started := started or now))

        yield write
        stream.flush()


class Output:
    """A command's OUT, checked at once and opened later."""

    def __init__(
        self,
        name: str,
        frames: int,
        inputs: Iterable[Path] = (),
        alpha: bool = False,
        keep_names: bool = False,
        size: Size | None = None,
    ) -> None:
        """With `alpha`, the frames are RGBA. With a `size`, they are fitted into that."""
        self.size = size
        self.path, self.frames, self.alpha, self._keep_names = Path(name), frames, alpha, keep_names
        self.is_folder = name.endswith(("/", "\\")) or os.path.isdir(name)
        check_output(self.path, inputs, self.is_folder)
        suffix = self.path.suffix.lower()
        if alpha and not self.is_folder and suffix not in (".png", ".mov"):
            raise WetpaintError(
                f"{name} cannot hold transparency: end it with .mov, or with / for PNG frames."
            )
        if keep_names and not self.is_folder:
            raise WetpaintError(f"--keep-names is for a folder of frames: end {name} with /.")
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

    def _names(self, like: tuple[Footage, range] | None) -> Iterable[str]:
        """A part of a clip gets the names that it has in the whole."""
        footage, span = like or (None, range(self.frames))
        if self._keep_names and isinstance(footage, Stills):
            return (footage.files[index].stem for index in span)
        digits = max(5, len(str(len(footage) if footage else self.frames)))
        return (f"{index:0{digits}}" for index in span)

    def open(
        self, size: Size, rate: float, like: tuple[Footage, range] | None = None
    ) -> AbstractContextManager[Write]:
        if self.is_folder:
            paths = (self.path / f"{name}.png" for name in self._names(like))
            return nullcontext(lambda image: write_channels(next(paths), image))
        if self.path.suffix.lower() in VIDEO_SUFFIXES:
            return video_writer(self.path, size, rate, like=like, alpha=self.alpha)
        return nullcontext(lambda image: write_channels(self.path, image))

    def picture_size(self, footage: Footage) -> Size:
        """The size to paint at."""
        return fitted(footage.size, self.size) if self.size else footage.size

    @contextmanager
    def like(self, footage: Footage, span: range) -> Generator[Write]:
        """Open it with the footage's timing and sound, and by default its size."""
        size = self.size or footage.size
        with self.open(size, footage.rate, (footage, span)) as write:
            yield lambda image: write(letterboxed(image, size))
