"""How a take was painted, from moment to moment. Its paintings are in the project's history."""

from pathlib import Path
from typing import Annotated

import msgspec
from msgspec.structs import replace

from ...media.errors import WetpaintError
from ...media.files import write_atomically
from ...media.paintings.backdrops import BACKDROPS
from ...media.pictures.images import Size
from ...media.pictures.shapes import Layout
from ...stylizers.style import Controls
from .backdrops import FILE as BACKDROP_FILE
from .project import Project
from .project_folder import ProjectFolder
from .settings import Settings, read_settings
from .styles import StoredStyle

FORMAT = 1
FOLDER = "records"
FILE = "take.json"
NEWEST = 2**63 - 1
"""In place of a stamp."""
CUES_APART_S = 0.5
"""A painting is analysed anew for each, so a pen's strokes are gathered."""


class Cue(msgspec.Struct, frozen=True):
    """It holds until the next. Files are named from the record's folder."""

    at: float
    engine: str
    controls: Controls
    bare: str
    style: int
    travelled: bool
    pins: bool
    paintings: dict[int, int]
    """For each keyframe, the stamp of its revision."""
    portrait: str
    backdrop: str
    weights: str
    as_it_came: bool


class TakeRecord(msgspec.Struct, frozen=True):
    format: int
    layout: Layout
    place: Annotated[float, msgspec.Meta(ge=0, le=1)] | None
    cues: Annotated[list[Cue], msgspec.Meta(min_length=1)]
    frame_size: Size | None = None
    """The camera's. An original may have been made even."""


def record_folder(take: Path) -> Path:
    return take.parent / FOLDER / take.stem


def read_record(folder: Path) -> TakeRecord | None:
    try:
        found = msgspec.json.decode((folder / FILE).read_bytes())
        if found["format"] > FORMAT:
            raise WetpaintError(f"{folder.name} was recorded by a newer Wetpaint: update this one.")
        return msgspec.convert(found, TakeRecord, str_keys=True)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (msgspec.DecodeError, ValueError, KeyError, TypeError):
        raise WetpaintError(
            f"{folder / FILE} is damaged: delete it, and the take is painted as the project is now."
        ) from None


def _cue(settings: Settings, style: StoredStyle, stamps: dict[int, int], changed: int) -> Cue:
    """Its files are named from the project."""
    backdrop = settings.backdrop if settings.backdrop in BACKDROPS else BACKDROP_FILE
    return Cue(
        0.0, settings.engine, settings.controls, settings.bare, style.number, style.travelled,
        style.record.pins, stamps, settings.portrait, backdrop, style.weights_name,
        style.travelled and changed <= style.record.came_at,
    )  # fmt: skip


def present_record(project: Path) -> TakeRecord:
    """For footage that has none: the project as it is on the disk. That is its folder."""
    settings = read_settings(project / "project.json")
    style = StoredStyle(project, settings.style, lambda _: None)
    folders = [
        each
        for each in ProjectFolder(project).numbered("keyframes")
        if each.style == style.number and not each.visitor_file.exists()
    ]
    stamps = {int(each.path.name): NEWEST for each in folders}
    changed = max((each.last_changed for each in folders), default=0)
    cue = _cue(settings, style, stamps, changed)
    return TakeRecord(FORMAT, settings.layout, settings.place, [cue])


class RecordKeeper:
    """It writes at every change, so a take that is cut short has its record."""

    def __init__(
        self,
        project: Project,
        take: Path,
        layout: Layout,
        place: float | None,
        frame_size: Size,
        engine: str | None,
    ) -> None:
        """An `engine` is named if it is not the project's."""
        self._project = project
        self._folder = record_folder(take)
        self._engine = engine
        self._record = TakeRecord(FORMAT, layout, place, [], frame_size)
        self._weights: dict[str, bytes] = {}
        self._backdrops: dict[str, str] = {}

    def _backdrop(self, name: str) -> str:
        """The project holds only its newest picture."""
        if name not in BACKDROPS and name not in self._backdrops:
            self._backdrops[name] = copy = f"backdrop-{len(self._backdrops) + 1}.png"
            write_atomically(self._folder / copy, (self._project.path / BACKDROP_FILE).read_bytes())
        return self._backdrops.get(name, name)

    def _present(self, seconds: float) -> Cue:
        project = self._project
        settings = project.settings
        style = project.style
        cue = _cue(settings, style, project.stamps_in(style), project.last_changed(style))
        weights = f"{style.number}-{settings.engine}.safetensors"
        if data := style.weights.data:
            if weights not in self._weights:
                write_atomically(self._folder / weights, data)
            self._weights[weights] = data
        return replace(
            cue, at=seconds, engine=self._engine or cue.engine, weights=weights,
            backdrop=self._backdrop(settings.backdrop),
        )  # fmt: skip

    def note(self, seconds: float) -> None:
        cue = self._present(seconds)
        cues = self._record.cues
        if cues:
            last = replace(cues[-1], at=seconds)
            only_paint = replace(cue, paintings=last.paintings) == last
            if cue == last or (only_paint and seconds < cues[-1].at + CUES_APART_S):
                return
        cues.append(cue)
        write_atomically(self._folder / FILE, msgspec.json.encode(self._record))

    def close(self) -> None:
        """The last weights have learnt the most."""
        for name, data in self._weights.items():
            write_atomically(self._folder / name, data)
