"""The camera's own picture of each take, from which it can be rendered finely."""

import shutil
from contextlib import suppress
from pathlib import Path

FOLDER, FINE = "originals", "-fine"
SPARE_BYTES = 2 * 10**9
"""Originals never take the last of a disk from the takes themselves."""


def raw_beside(take: Path) -> Path:
    """Where one lies that the user asked to keep. Nothing ever deletes those."""
    return take.with_name(f"{take.stem.split(FINE)[0]}-raw.mp4")


def original_for(take: Path) -> Path:
    return take.parent / FOLDER / raw_beside(take).name


def is_painted_take(path: Path) -> bool:
    return (
        path.name.startswith("take-")
        and not path.stem.endswith("-raw")
        and (path.parent.name == "takes" or path.parent.name.startswith("visit-"))
    )


def original_of(take: Path) -> Path | None:
    return next((path for path in (raw_beside(take), original_for(take)) if path.exists()), None)


def make_room(newest: Path, most_bytes: float) -> bool:
    """Delete the oldest until the rest fit. Returns whether the `newest` may go on growing."""
    sizes = {file: file.stat().st_size for file in sorted(newest.parent.glob("take-*-raw.mp4"))}
    used = sum(sizes.values())
    room = min(most_bytes, used + shutil.disk_usage(newest.parent).free - SPARE_BYTES)
    for file, size in sizes.items():
        if used >= room and file != newest:
            with suppress(OSError):
                file.unlink()
                used -= size
    return used < room
