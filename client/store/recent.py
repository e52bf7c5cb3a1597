"""The projects that this user opened last."""

from contextlib import suppress
from pathlib import Path

import msgspec
import platformdirs

from ...media.errors import WetpaintError
from ...media.files import write_atomically

FORMAT, MOST = 1, 8


class Recent(msgspec.Struct):
    format: int
    projects: list[str]


def _file() -> Path:
    return platformdirs.user_config_path("wetpaint") / "recent.json"


def recent_projects() -> list[Path]:
    """Newest first, without those that are gone."""
    with suppress(OSError, ValueError, msgspec.DecodeError):
        paths = map(Path, msgspec.json.decode(_file().read_bytes(), type=Recent).projects)
        return [path for path in paths if (path / "project.json").is_file()]
    return []


def note_project(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_projects()])
    with suppress(WetpaintError, ValueError):  # The list is only a convenience.
        write_atomically(_file(), msgspec.json.encode(Recent(FORMAT, [*map(str, paths)][:MOST])))
