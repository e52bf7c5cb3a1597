"""project.json: what the user has chosen."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from ...media.devices.logins import exposes, fetched, put_away
from ...media.errors import WetpaintError
from ...media.files import unused_name, write_atomically
from ...media.pictures.shapes import Layout
from ...stylizers.style import Controls
from .moved import relocated
from .styles import FIRST

FORMAT = 2


class Settings(msgspec.Struct, frozen=True):
    format: int
    source: str = ""
    paper: str = ""
    paper_size: str = "A4"
    print: Literal["faint", "lines", "grey"] = "faint"
    bare: Literal["auto", "paper", "video"] = "auto"
    engine: str = "live"
    portrait: str = ""
    style: Annotated[int, msgspec.Meta(ge=1)] = FIRST
    backdrop: str = "room"
    setup: str = ""
    """Which of the opening choices was made."""
    mirror: bool = False
    loop: bool = True
    size: Annotated[str, msgspec.Meta(pattern=r"^(auto|[0-9]{2,4}x[0-9]{2,4})$")] = "auto"
    layout: Layout = "plain"
    place: Annotated[float, msgspec.Meta(ge=0, le=1)] | None = None
    """Of a shape's frame, from the left or the top. None follows the sitter."""
    take_format: Literal["mp4", "prores", "png"] = "mp4"
    keep_raw: bool = False
    controls: Controls = msgspec.field(default_factory=Controls)
    phone_port: Annotated[int, msgspec.Meta(ge=0, le=65535)] = 0
    """That of the painter's page. A browser keeps its waiting strokes under it."""


def write_settings(file: Path, settings: Settings) -> None:
    stored = msgspec.structs.replace(
        settings, source=put_away(settings.source), paper=put_away(settings.paper)
    )
    write_atomically(file, msgspec.json.format(msgspec.json.encode(stored)))


def read_settings(file: Path) -> Settings:
    """Nothing is written, so a studio may have the project open."""
    with suppress(OSError, msgspec.DecodeError):
        return msgspec.json.decode(file.read_bytes(), type=Settings)
    return Settings(FORMAT)


def open_settings(file: Path, tell: Callable[[str], None]) -> Settings:
    """An older file gets this format at once, so that its own release no longer opens it."""
    settings = Settings(FORMAT, controls=Controls(person=True))
    try:
        found = msgspec.json.decode(file.read_bytes())
        if found["format"] > FORMAT:
            raise WetpaintError(f"{file.parent} was saved by a newer Wetpaint: update this one.")
        stored = msgspec.convert(found, Settings)
        source, paper = (relocated(fetched(n), file.parent) for n in (stored.source, stored.paper))
        settings = msgspec.structs.replace(stored, format=FORMAT, source=source, paper=paper)
        if stored.format == FORMAT:
            if exposes(stored.source) or exposes(stored.paper):  # It was typed in by hand.
                with suppress(WetpaintError):
                    write_settings(file, settings)
            return settings
    except FileNotFoundError:
        pass
    except (msgspec.DecodeError, ValueError, KeyError, TypeError):
        file.rename(unused_name(file.with_name("project-damaged.json")))
        tell("The project's settings were damaged: choose the cameras again.")
    write_settings(file, settings)
    return settings
