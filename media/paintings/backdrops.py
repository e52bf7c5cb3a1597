"""What is shown behind the sitter."""

import os
from dataclasses import dataclass

import numpy as np

from ..errors import WetpaintError
from ..files import checked_path
from ..pictures.images import Size, read_image, resize, size_of, within
from .keyframes import FINEST_PIXELS

ROOM = "room"
VIDEO = "video"
PAPER = "paper"
TRANSPARENT = "transparent"
PICTURE = "picture"
BACKDROPS = {
    ROOM: "Painted room",
    VIDEO: "Plain video",
    PAPER: "Paper",
    TRANSPARENT: "Transparent",
}
"""Those that need no file, with their titles in the window."""


@dataclass(frozen=True, eq=False)
class Backdrop:
    kind: str = ROOM
    picture: np.ndarray | None = None

    @property
    def cuts(self) -> bool:
        """Whether the sitter is cut out for it."""
        return self.kind != ROOM

    @property
    def clear(self) -> bool:
        return self.kind == TRANSPARENT


def backdrop_named(name: object) -> Backdrop:
    """One of `BACKDROPS`, or else a picture's file."""
    if isinstance(name, str) and name in BACKDROPS:
        return Backdrop(name)
    if not (isinstance(name, str | os.PathLike) and os.path.isfile(name)):
        raise WetpaintError(
            f'There is no backdrop "{name}": choose {", ".join(BACKDROPS)}, or give a picture.'
        )
    picture = read_image(checked_path(name))
    return Backdrop(PICTURE, resize(picture, within(size_of(picture), FINEST_PIXELS)))


def filling(picture: np.ndarray, size: Size) -> np.ndarray:
    """Its middle, as large as it takes to leave no bars."""
    width, height = size_of(picture)
    zoom = max(size[0] / width, size[1] / height)
    across = max(1, round(size[0] / zoom))
    down = max(1, round(size[1] / zoom))
    left = (width - across) // 2
    top = (height - down) // 2
    return resize(picture[top : top + down, left : left + across], size)
