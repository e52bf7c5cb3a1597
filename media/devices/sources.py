"""Live sources behind one small interface: cameras, streams and looping footage."""

import os
import re
from pathlib import Path
from typing import Protocol

import numpy as np

from ..errors import WetpaintError
from ..pacing import Metronome
from ..pictures.images import Size
from ..video.footage import open_footage
from ..video.frames import Footage
from .cameras import PREFIX, Camera
from .network_cameras import Stream
from .screen import Screen, names_screen

LONGEST_FRAME_S = 1.0

SourceName = str | int | os.PathLike[str]
"""Footage, a stream's address, or a camera by its name or its number."""


def checked_name(given: object) -> str:
    if isinstance(given, os.PathLike):
        return os.path.abspath(given)  # So that it is never taken for a camera's name.
    if isinstance(given, bool) or not isinstance(given, str | int) or "\0" in str(given):
        raise WetpaintError(
            f"{given!r:.60} is no source: give a file's path, or a camera's name or number."
        )
    return str(given)


class Source(Protocol):
    def read(self) -> np.ndarray:
        """Wait for the next frame. After a WetpaintError, the next call tries to reconnect."""
        ...

    def close(self) -> None: ...


class Playback:
    """Footage in a loop at its own rate. Other threads may pause it and seek."""

    def __init__(self, footage: Footage) -> None:
        self.footage = footage
        self.position = 0
        self.span = range(len(footage))
        """The frames that play."""
        self.paused = len(footage) == 1
        self._metronome = Metronome(footage.rate)
        self._frames = footage.frames()
        self._image = next(self._frames)
        self._wanted = [0]

    def seek(self, index: int) -> None:
        self._wanted.append(min(max(index, 0), len(self.footage) - 1))

    @property
    def seeking(self) -> bool:
        return bool(self._wanted)

    def _jump(self, index: int) -> None:
        self._frames.close()
        self._frames = self.footage.frames(index)
        self._image, self.position = next(self._frames), index

    def read(self) -> np.ndarray:
        if self._wanted:
            count = len(self._wanted)
            self._jump(self._wanted[count - 1])
            del self._wanted[:count]
        elif not self.paused:
            if self.position + 1 not in self.span or (image := next(self._frames, None)) is None:
                self._jump(self.span.start)
            else:
                self._image, self.position = image, self.position + 1
        self._metronome.wait(self._last_length())
        return self._image

    def _last_length(self) -> float | None:
        """A take's frames are as uneven as the live picture was."""
        footage, index = self.footage, self.position
        if self.paused or index >= len(footage):
            return None
        return min(footage.length_of((index - 1) % len(footage)), LONGEST_FRAME_S)

    def close(self) -> None:
        self._frames.close()


def open_source(
    name: str, size: Size = (640, 480), rate: float | None = None, now: bool = True
) -> Source:
    """Open a URL, the screen, a path, or a camera. Only cameras use `size` and `rate`.

    Unless a picture is needed `now`, a device that is away is no error until it is read.
    """
    looks_like_file = re.search(r"[/\\]|\.[A-Za-z]\w{1,3}$", name) and not name.startswith(
        ("/dev/", PREFIX)
    )
    if "://" in name:
        source = Stream(name)
    elif names_screen(name):
        source = Screen(name)
    elif _is_path(name) or looks_like_file:
        return Playback(open_footage(Path(name)))
    else:
        source = Camera(name, size, rate)
    if now:
        source.read()
    return source


def _is_path(name: str) -> bool:
    return not name.isdecimal() and (os.path.isfile(name) or os.path.isdir(name))


def lasting_name(name: str, source: Source | None = None) -> str:
    """A source's name in a form that holds after a restart, and from another working folder."""
    if isinstance(source, Camera):
        return source.name
    return os.path.abspath(name) if _is_path(name) else name
