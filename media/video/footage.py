"""Opening footage: a video, an animation, a scanner's PDF, a folder of frames or one picture."""

import itertools
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path

import numpy as np
from PIL import Image, ImageSequence

from ..errors import WetpaintError
from ..pictures.colour import srgb_converter
from ..pictures.images import MAX_PIXELS, SUFFIXES, checked_size, flattened, ground_for, size_of
from ..pictures.pages import is_pdf, pdf_pages
from .decoding import fitted
from .folders import project_in
from .frames import MAX_FRAME_PIXELS, Footage, InMemory, Stills, check_length
from .movies import Video

__all__ = ["Footage", "InMemory", "Stills", "Video", "at_rate", "open_footage"]
SLOWEST, FASTEST = 0.1, 1000


def _parted(frame: Image.Image) -> tuple[np.ndarray, np.ndarray]:
    return np.array(srgb_converter(frame)(frame)), np.array(frame.convert("RGBA").getchannel("A"))


class Animation(Footage):
    """GIF, WebP, PNG or AVIF.

    As in a browser, a frame that is given no time stays for a tenth of a second.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.size, self._transparent, lengths = (
            path,
            checked_size(path, MAX_FRAME_PIXELS),
            False,
            [],
        )
        for frame in self._pictures(0):
            self._transparent |= np.asarray(frame.convert("RGBA"))[..., 3].min() < 128
            lengths.append(ms / 1000 if (ms := frame.info.get("duration", 0)) > 10 else 0.1)
            check_length(path, len(lengths))
        self.numbers, self._times = list(range(len(lengths))), np.cumsum([0, *lengths])
        self.rate = len(lengths) / sum(lengths)

    def _pictures(self, start: int) -> Generator[Image.Image]:
        try:
            with Image.open(self.path) as file:
                for frame in itertools.islice(ImageSequence.Iterator(file), start, None):
                    frame.load()
                    yield frame
        except (OSError, SyntaxError) as error:
            raise WetpaintError(f"{self.path} is damaged or cut short: export it again.") from error

    def time_of(self, index: int) -> float:
        return float(self._times[index])

    def frames(self, start: int = 0) -> Generator[np.ndarray]:
        ground = ground_for(*_parted(next(self._pictures(0))))
        return (flattened(*_parted(frame), ground) for frame in self._pictures(start))

    def mattes(self, start: int = 0) -> Generator[np.ndarray]:
        alphas = (_parted(frame)[1] for frame in self._pictures(start))
        return alphas if self._transparent else super().mattes(start)


def _is_animated(path: Path) -> bool:
    with suppress(Exception), Image.open(path, formats=["GIF", "WEBP", "PNG", "AVIF"]) as file:
        return getattr(file, "n_frames", 1) > 1
    return False


def open_footage(path: Path, large: bool = False) -> Footage:
    """Pictures may be `large` if they are photos to read, and not frames to paint."""
    if not path.exists():
        raise WetpaintError(f"There is no file or folder {path}: check its name.")
    path = project_in(path).frames
    if is_pdf(path):
        first, *others = pdf_pages(path)
        pages = InMemory([first, *(fitted(page, size_of(first)) for page in others)])
        pages.path = path
        return pages
    if path.is_dir() or path.suffix.lower() in SUFFIXES:
        stills = Stills(path, MAX_PIXELS if large else MAX_FRAME_PIXELS)
        return Animation(path) if _is_animated(path) else stills
    return Video(path)


def at_rate(footage: Footage, fps: float | None) -> Footage:
    """A folder of frames has no rate of its own."""
    if fps is None:
        return footage
    if not isinstance(footage, Stills | InMemory):
        raise WetpaintError(
            f"{footage.path} is a video, and keeps its own timing: leave --fps out."
        )
    if not SLOWEST <= fps <= FASTEST:
        raise WetpaintError(
            f"A film cannot have {fps} frames a second: give {SLOWEST} to {FASTEST}."
        )
    footage.rate = fps
    return footage
