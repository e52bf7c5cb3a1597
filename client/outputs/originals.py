"""The camera's own picture of each take, from which it can be rendered finely."""

import shutil
from contextlib import suppress
from pathlib import Path

from ...media.files import cannot_write

FOLDER = "originals"
FINE = "-fine"
"""In the name of a take that release 0.4.0 rendered again."""
SPARE_BYTES = 2 * 10**9
"""Originals never take the last of a disk from the takes themselves."""
SHORT_BYTES = 300 * 10**6
"""Less room than this may not hold the original of a take of a few minutes."""


def raw_beside(take: Path) -> Path:
    """Where one lies that the user asked to keep. Nothing ever offers to delete those."""
    return take.with_name(f"{take.stem.split(FINE)[0]}-raw.mp4")


def original_for(take: Path) -> Path:
    return take.parent / FOLDER / raw_beside(take).name


def whole_for(take: Path) -> Path:
    """The painted picture of a take that was cut to a shape."""
    return take.parent / FOLDER / f"{take.stem}-whole{take.suffix or '.mov'}"


def whole_of(take: Path) -> Path | None:
    return path if (path := whole_for(take)).exists() else None


def is_painted_take(path: Path) -> bool:
    return (
        path.name.startswith("take-")
        and not path.stem.endswith("-raw")
        and (path.parent.name == "takes" or path.parent.name.startswith("visit-"))
    )


def original_of(take: Path) -> Path | None:
    return next((path for path in (raw_beside(take), original_for(take)) if path.exists()), None)


class Originals:
    """Those of one folder of takes. None is deleted unless the user asks."""

    def __init__(self, takes: Path, most_gb: float) -> None:
        self.folder = takes / FOLDER
        self._most_bytes = most_gb * 1e9

    def sizes(self) -> dict[Path, int]:
        """Oldest first."""
        sizes = {}
        for file in sorted(self.folder.glob("take-*")):
            with suppress(FileNotFoundError):
                sizes[file] = file.stat().st_size
        return sizes

    def _rooms(self) -> tuple[float, float]:
        """In bytes: within their limit, and on the disk."""
        home = next(folder for folder in (self.folder, *self.folder.parents) if folder.exists())
        free = shutil.disk_usage(home).free
        return self._most_bytes - sum(self.sizes().values()), free - SPARE_BYTES

    @property
    def has_room(self) -> bool:
        return min(self._rooms()) > 0

    @property
    def _wanted(self) -> float:
        return min(SHORT_BYTES, self._most_bytes / 2)

    @property
    def shortage(self) -> str:
        """Why the next take's original may not fit, with the remedy. Empty if it will."""
        in_limit, on_disk = self._rooms()
        if min(in_limit, on_disk) >= self._wanted:
            return ""
        cause = "The disk is nearly full" if on_disk < in_limit else "The originals fill their room"
        remedy = "free some space" if on_disk < in_limit else "raise originals_gb"
        return (
            f"{cause}, so a new take may get no fine export: {remedy}, "
            f"or clear old originals from {self.folder}."
        )

    def oldest(self) -> dict[Path, int]:
        """The fewest whose going would end a shortage for a while, or else all of them."""
        lacking = 2 * self._wanted - min(self._rooms())
        chosen: dict[Path, int] = {}
        for file, size in self.sizes().items():
            if sum(chosen.values()) < lacking:
                chosen[file] = size
        return chosen

    def clear(self, files: list[Path]) -> None:
        try:
            for file in files:
                file.unlink(missing_ok=True)
        except OSError as error:
            raise cannot_write(self.folder, error) from error
