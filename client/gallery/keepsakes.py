"""What a visitor takes home. Each is made when it is first asked for, one at a time."""

import threading
from collections.abc import Callable
from pathlib import Path

from ...media.errors import WetpaintError
from ...media.paintings.bare import with_paper
from ...media.paintings.layers import canvas_scale
from ...media.pictures.images import read_image, size_of, write_image
from ...media.video.footage import open_footage
from ...media.video.writers import Output
from ..painting.canvas_view import canvas_picture
from ..store.keyframe_folder import KeyframeFolder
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
    if not ((folder := visit.keyframe) and folder.painting_file.exists()):
        return _last_made(visit, "painting.png")

    def make(path: Path) -> None:
        key = KeyframeFolder(folder.path).load(0, lambda _: None)
        size = size_of(key.frame)
        scale = max(canvas_scale(size), -(-PRINTABLE // max(size)), key.finest_size[0] // size[0])
        if key.beneath is None:  # It was painted on a sheet, and not over the photo.
            key = with_paper(key, "paper")
        write_image(path, canvas_picture(key, scale=scale))

    return _made(visit, "painting.png", folder.painting_file, make)


def time_lapse(visit: Visit) -> Path | None:
    if not ((folder := visit.keyframe) and (states := folder.history())):
        return _last_made(visit, "time-lapse.mp4")

    def make(path: Path) -> None:
        write_time_lapse(read_image(folder.frame_file), states, str(path))

    return _made(visit, "time-lapse.mp4", states[-1], make)


KEEPSAKES = {
    "take.mp4": take, "still.jpg": still, "painting.png": painting, "time-lapse.mp4": time_lapse,
}  # fmt: skip
