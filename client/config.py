"""An installation's settings, and reading them from its TOML file."""

import difflib
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

import msgspec
from msgspec import Meta, Struct, field

from ..media.errors import WetpaintError
from ..media.text import read_text
from ..stylizers.engines import ENGINES
from .pipeline.picture import Layout

FORMAT = 1
Seconds = Annotated[float, Meta(ge=0, le=86_400)]
Port = Annotated[int, Meta(ge=0, le=65_535)]


class StudioSettings(Struct, frozen=True):
    project: str = ""
    source: str | int = ""
    paper: str | int = ""
    trainer: str = ""
    engine: Literal["", *ENGINES] = ""  # pyright: ignore[reportInvalidTypeForm]
    paper_size: Literal["", "A4", "A3", "Letter"] = ""
    print: Literal["", "faint", "lines", "grey"] = ""
    bare: Literal["", "auto", "paper", "video"] = ""


class Display(Struct, frozen=True):
    screen: Annotated[int, Meta(ge=1)] = 1
    controls_screen: Annotated[int, Meta(ge=0)] = 0
    mirror: bool = False
    rotation: Literal[0, 90, 180, 270] = 0
    leave_key: Annotated[str, Meta(pattern=r"^((Ctrl|Shift|Alt)\+)*([A-Z0-9]|F\d\d?|Esc)$")] = (
        "Ctrl+Shift+Q"
    )
    attract: str = ""


class Visitors(Struct, frozen=True):
    pose_s: Seconds = 60
    countdown_s: Seconds = 3
    print_s: Seconds = 15
    paint_s: Seconds = 300
    record_s: Seconds = 15
    reset_s: Seconds = 4
    printer: str = ""
    keep_hours: Annotated[float, Meta(ge=0)] = 24
    keep_gb: Annotated[float, Meta(gt=0)] = 10


class Texts(Struct, frozen=True):
    attract: str = "Press the button to become a painting"
    pose: str = "Strike a pose, then press the button"
    countdown: str = "Hold still… {seconds}"
    print: str = "Take your sheet from the printer"
    paint: str = "Paint on your sheet. Press the button when you are done"
    record: str = "Move! {seconds}"
    reset: str = "Thank you"
    recording: str = "Recording"


class Recording(Struct, frozen=True):
    format: Literal["mp4", "prores", "png"] = "mp4"
    layout: Layout = "plain"
    keep_raw: bool = False
    microphone: str = ""


class Outputs(Struct, frozen=True):
    virtual_camera: bool = False
    stream_port: Port = 0
    osc_port: Port = 0
    phone_port: Port = 0
    listen: str = "127.0.0.1"


class Config(Struct, frozen=True):
    format: Literal[1] = FORMAT
    studio: StudioSettings = field(default_factory=StudioSettings)
    display: Display = field(default_factory=Display)
    visitors: Visitors = field(default_factory=Visitors)
    texts: Texts = field(default_factory=Texts)
    recording: Recording = field(default_factory=Recording)
    outputs: Outputs = field(default_factory=Outputs)


def _line_of(text: str, keys: list[str]) -> int:
    """The first line after which the file defines the key, however it is spelt."""
    lines, whole = text.split("\n"), 0
    for count in range(1, len(lines) + 1):
        try:
            table: Any = tomllib.loads("\n".join(lines[:count]))
            for key in keys:
                table = table[key]
            return whole + 1
        except tomllib.TOMLDecodeError:
            continue
        except (KeyError, TypeError):
            whole = count
    return 1


def _check(table: dict[str, Any], kind: Any, keys: list[str]) -> tuple[list[str], str] | None:
    """The first wrong key, and what is wrong with it."""
    fields = {field.name: field.type for field in msgspec.structs.fields(kind)}
    for key, value in table.items():
        if key not in fields:
            guess = difflib.get_close_matches(key, fields, 1)
            return [
                *keys,
                key,
            ], f"is no setting. Use {guess[0] if guess else 'one of ' + ', '.join(fields)}"
        if isinstance(value, dict) and hasattr(fields[key], "__struct_fields__"):
            if wrong := _check(value, fields[key], [*keys, key]):
                return wrong
            continue
        try:
            msgspec.convert(value, fields[key])
        except msgspec.ValidationError as error:
            choices = [repr(c) for c in get_args(fields[key]) if isinstance(c, str | int)]
            remedy = f"Use one of {', '.join(choices)}" if choices else str(error).replace("`", "")
            return [*keys, key], f"cannot be {value!r}. {remedy}"
    return None


def read_config(path: Path) -> Config:
    text = read_text(path, most_mb=1)
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise WetpaintError(
            f"{path}: {error}. Put text in straight quotes, and a Windows path in single ones."
        ) from None
    if wrong := _check(table, Config, []):
        raise WetpaintError(
            f"{path}, line {_line_of(text, wrong[0])}: {'.'.join(wrong[0])} {wrong[1]}."
        )
    return msgspec.convert(table, Config)
