"""What a visitor takes home. Each is made when it is first asked for, one at a time."""

import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.document import BENEATH, canvas_scale
from ...media.pictures.images import read_image, write_image
from ...media.video.footage import open_footage
from ...media.video.writers import Output
from ..store.canvas_view import canvas_picture
from ..store.time_lapse import write_time_lapse
from .visit import Visit

PRINTABLE = 2480
"""Pixels along its longer side: A5 at 300 to the inch, or A4 at over 200."""

_making = threading.Lock()


def _made(visit: Visit, name: str, source: Path, make: Callable[[Path], None]) -> Path | None:
    def fresh() -> bool:
        return path.exists() and path.stat().st_mtime_ns >= source.stat().st_mtime_ns

    path = visit.share / name
    if fresh():
        return path
    with _making:
        try:
            if not (visit.deleted or fresh()):
                make(path)
        except WetpaintError:
            return None
    return None if visit.deleted else path


def _last_made(visit: Visit, name: str) -> Path | None:
    """It stands in while the visitor paints on, and their keyframe is back in the studio."""
    path = visit.share / name
    return path if path.exists() and not visit.deleted else None


def take(visit: Visit) -> Path | None:
    """As MP4, whichever way it was recorded."""
    if (source := visit.take) is None or source.suffix == ".mp4":
        return source

    def make(path: Path) -> None:
        footage = open_footage(source)
        with Output(str(path), len(footage)).like(footage, footage.span(None)) as write:
            for frame in footage.frames():
                write(frame)

    return _made(visit, "take.mp4", source, make)


def still(visit: Visit) -> Path | None:
    if (source := visit.take) is None:
        return None

    def make(path: Path) -> None:
        footage = open_footage(source)
        write_image(path, footage.frame(len(footage) // 2))

    return _made(visit, "still.jpg", source, make)


def painting(visit: Visit) -> Path | None:
    if not (visit.painted and (folder := visit.keyframe)):
        return _last_made(visit, "painting.png")

    def make(path: Path) -> None:
        frame, document = folder.read(lambda _: None)
        size = document.frame_size
        scale = max(canvas_scale(size), -(-PRINTABLE // max(size)), document.size[0] // size[0])
        on_a_sheet = BENEATH not in document.layers
        ground = np.full_like(frame, 255) if on_a_sheet else frame
        write_image(path, canvas_picture(ground, document, scale=scale))

    return _made(visit, "painting.png", folder.copy_file, make)


def time_lapse(visit: Visit) -> Path | None:
    if not (visit.painted and (folder := visit.keyframe)):
        return _last_made(visit, "time-lapse.mp4")

    def make(path: Path) -> None:
        frame = read_image(folder.frame_file)
        write_time_lapse(frame, folder.states(frame), str(path))

    return _made(visit, "time-lapse.mp4", folder.copy_file, make)


KEEPSAKES = {
    "take.mp4": take, "still.jpg": still, "painting.png": painting, "time-lapse.mp4": time_lapse,
}  # fmt: skip
