"""Writing frames as a video, a folder of pictures or one picture."""

import itertools
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, contextmanager, nullcontext
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from av.video.reformatter import ColorRange, Colorspace

from .errors import WetpaintError
from .files import check_output, replacing
from .images import WRITABLE, Size, write_image

VIDEO_SUFFIXES = {".mp4", ".mov", ".mkv", ".m4v", ".avi"}
BT709 = 1

Write = Callable[[np.ndarray], None]


@contextmanager
def video_writer(path: Path, size: Size, rate: float, live: bool = False) -> Generator[Write]:
    """H.264 tagged as BT.709. `live` trades file size for the least processor time."""
    with replacing(path) as scratch, av.open(str(scratch.resolve()), "w") as container:
        options = {"crf": "20", "preset": "ultrafast"} if live else {"crf": "16", "preset": "fast"}
        stream = container.add_stream("libx264", Fraction(rate).limit_denominator(1001), options)
        assert isinstance(stream, av.VideoStream)
        stream.width, stream.height = size
        # Halved chroma, which every player knows, only exists at even sizes.
        stream.pix_fmt = "yuv444p" if size[0] % 2 or size[1] % 2 else "yuv420p"
        codec = stream.codec_context
        codec.colorspace = codec.color_primaries = codec.color_trc = BT709
        codec.color_range = ColorRange.MPEG
        count = itertools.count()

        def write(image: np.ndarray) -> None:
            frame = av.VideoFrame.from_ndarray(image, format="rgb24").reformat(
                format=stream.pix_fmt,
                dst_colorspace=Colorspace.ITU709,
                dst_color_range=ColorRange.MPEG,
            )
            frame.pts = next(count)
            container.mux(stream.encode(frame))

        yield write
        container.mux(stream.encode())


class Output:
    """A command's OUT, checked at once and opened later."""

    def __init__(self, name: str, frames: int, inputs: Iterable[Path] = ()) -> None:
        self.path, self.frames = Path(name), frames
        self.is_folder = name.endswith(("/", "\\")) or self.path.is_dir()
        check_output(self.path, inputs, self.is_folder)
        suffix = self.path.suffix.lower()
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

    def open(self, size: Size, rate: float) -> AbstractContextManager[Write]:
        if self.is_folder:
            digits = max(5, len(str(self.frames)))
            paths = (self.path / f"{i:0{digits}}.png" for i in itertools.count())
            return nullcontext(lambda image: write_image(next(paths), image))
        if self.path.suffix.lower() in VIDEO_SUFFIXES:
            return video_writer(self.path, size, rate)
        return nullcontext(lambda image: write_image(self.path, image))
