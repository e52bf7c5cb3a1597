"""Writing a finished film at a steady rate, with its sound. It appears whole, or not at all."""

import itertools
import secrets
import shutil
from collections.abc import Callable, Generator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

import numpy as np

from ..errors import WetpaintError
from ..files import cannot_write, replacing
from ..pictures.images import Size
from .encoding import PictureStream, SoundStream, container_for, prores_options
from .gifs import GifStream
from .takes import FramesTake

Write = Callable[[np.ndarray, np.ndarray], None]
"""Takes a frame's picture, and its (2, N) samples."""
FOR_POSTING = {"crf": "17", "preset": "veryfast", "maxrate": "25M", "bufsize": "50M"}
"""Hatching would take any rate that it is given, and sites refuse more than this."""
POSTED_PIXELS = 1920 * 1080


def check_frames_folder(path: Path) -> None:
    """Frames of an earlier, longer film would pass for this one's."""
    if any(path.glob("[!.]*")):
        raise WetpaintError(f"{path} is not empty: choose a new folder for the frames.")


@contextmanager
def _frames(path: Path, sound: bool) -> Generator[Write]:
    scratch = path / f".{secrets.token_hex(6)}.partial"
    new = not path.exists()
    counts = itertools.count()
    try:
        path.mkdir(parents=True, exist_ok=True)
        with closing(FramesTake(scratch, 2 * sound)) as frames:

            def write(picture: np.ndarray, samples: np.ndarray) -> None:
                frames.picture(picture, next(counts))
                frames.sound(samples)

            yield write
        for file in list(scratch.iterdir()):
            file.rename(path / file.name)
        new = False
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        shutil.rmtree(path if new else scratch, ignore_errors=True)


@contextmanager
def _movie(
    path: Path, kind: str, size: Size, rate: float, alpha: bool, sound: bool
) -> Generator[Write]:
    with replacing(path) as scratch, container_for(scratch) as container:
        if kind == "gif":
            pictures = GifStream(container, size, rate)
        elif kind == "prores":
            pictures = PictureStream(container, size, rate, prores_options(alpha), "prores")
        else:
            larger = size[0] * size[1] > POSTED_PIXELS
            options = FOR_POSTING | ({"maxrate": "80M", "bufsize": "160M"} if larger else {})
            pictures = PictureStream(container, size, rate, options)
        sounds = SoundStream(container, 2, kind == "prores") if sound and kind != "gif" else None
        counts = itertools.count()

        def write(picture: np.ndarray, samples: np.ndarray) -> None:
            pictures.write(picture, next(counts) / rate)
            if sounds:
                sounds.write(samples)

        yield write
        for stream in filter(None, (pictures, sounds)):
            stream.flush()


def delivery(
    path: Path, kind: str, size: Size, rate: float, alpha: bool, sound: bool
) -> AbstractContextManager[Write]:
    """The `kind` is mp4, prores, gif or frames."""
    if kind == "frames":
        return _frames(path, sound)
    return _movie(path, kind, size, rate, alpha, sound)
