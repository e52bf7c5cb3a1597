"""An installation's settings, and reading them from its TOML file."""

import difflib
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

import msgspec
from msgspec import Meta, Struct, field

from ..media.errors import WetpaintError
from ..media.pictures.shapes import Layout
from ..media.text import read_text
from ..stylizers.engines import ENGINES
from .guests import Guests
from .texts import Texts

FORMAT = 1
MOST_OFFERED = 8
"""Styles. More would not fit on a booth's screen."""
Seconds = Annotated[float, Meta(ge=0, le=86_400)]
Colour = Annotated[str, Meta(pattern=r"^#[0-9a-fA-F]{6}\Z", description='Write it like "#f2a541"')]
Clock = Annotated[
    str, Meta(pattern=r"^(([01]?\d|2[0-3]):[0-5]\d|24:00)\Z", description='Write it like "18:30"')
]
Address = Annotated[
    str, Meta(pattern=r"^(https?://[^\s?#]+)?\Z", description="Begin it with https:// or http://")
]
Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAYS: tuple[Day, ...] = get_args(Day)
Port = Annotated[int, Meta(ge=0, le=65_535)]


class StudioSettings(Struct, frozen=True):
    project: str = ""
    source: str | int = ""
    paper: str | int = ""
    trainer: str = ""
    engine: Literal["", *ENGINES] = ""  # pyright: ignore[reportInvalidTypeForm]
    style: str = ""
    backdrop: str = ""
    paper_size: Literal["", "A4", "A3", "Letter"] = ""
    print: Literal["", "faint", "lines", "grey"] = ""
    bare: Literal["", "auto", "paper", "video"] = ""
    size: Annotated[
        str, Meta(pattern=r"^(auto|\d+x\d+)?\Z", description='Write "auto", or like "1920x1080"')
    ] = ""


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
    flow: Literal["booth", "tables", "screen"] = "booth"
    pose_s: Seconds = 60
    countdown_s: Seconds = 3
    print_s: Seconds = 15
    paint_s: Seconds = 300
    return_s: Seconds = 45
    record_s: Seconds = 15
    review_s: Seconds = 40
    reset_s: Seconds = 4
    printer: str = ""
    keep_hours: Annotated[float, Meta(ge=0)] = 24
    keep_gb: Annotated[float, Meta(gt=0)] = 10
    wall: bool = True
    styles: Annotated[tuple[str, ...], Meta(max_length=MOST_OFFERED)] = ()
    style_s: Seconds = 12


class Branding(Struct, frozen=True):
    logo: str = ""
    font: str = ""
    background: Colour = "#000000"
    text: Colour = "#ffffff"
    accent: Colour = "#f2a541"


class Hours(Struct, frozen=True):
    open: Clock = "00:00"
    close: Clock = "24:00"
    days: tuple[Day, ...] = DAYS


class Recording(Struct, frozen=True):
    format: Literal["mp4", "prores", "png"] = "mp4"
    layout: Layout = "plain"
    keep_raw: bool = False
    originals_gb: Annotated[float, Meta(ge=0)] = 5
    microphone: str = ""


class Outputs(Struct, frozen=True):
    virtual_camera: bool = False
    stream_port: Port = 0
    osc_port: Port = 0
    phone_port: Port = 0
    listen: str = "127.0.0.1"
    allow: tuple[str, ...] = ()
    public_url: Address = ""
    wifi_name: str = ""
    wifi_password: str = ""


class Config(Struct, frozen=True):
    format: Literal[1] = FORMAT
    studio: StudioSettings = field(default_factory=StudioSettings)
    display: Display = field(default_factory=Display)
    visitors: Visitors = field(default_factory=Visitors)
    texts: Texts = field(default_factory=Texts)
    recording: Recording = field(default_factory=Recording)
    outputs: Outputs = field(default_factory=Outputs)
    look: Branding = field(default_factory=Branding)
    hours: Hours = field(default_factory=Hours)
    languages: dict[str, dict[str, str]] = field(default_factory=dict)
    """By each language's code: the texts that differ from `texts`."""


def texts_in(config: Config, language: str) -> Texts:
    if language not in config.languages:
        return config.texts
    return msgspec.structs.replace(config.texts, **{"name": language} | config.languages[language])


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
        if isinstance(value, dict) and Struct in getattr(fields[key], "__mro__", ()):
            if wrong := _check(value, fields[key], [*keys, key]):
                return wrong
            continue
        if key == "languages" and isinstance(value, dict):
            for code, texts in value.items():
                if isinstance(texts, dict) and (wrong := _check(texts, Texts, [key, code])):
                    return wrong
        try:
            msgspec.convert(value, fields[key])
        except msgspec.ValidationError as error:
            choices = [repr(c) for c in get_args(fields[key]) if isinstance(c, str | int)]
            remedy = f"Use one of {', '.join(choices)}" if choices else str(error).replace("`", "")
            hints = [getattr(c, "description", None) for c in get_args(fields[key])]
            remedy = next(filter(None, hints), remedy)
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
    config = msgspec.convert(table, Config)
    try:
        Guests(config.outputs.allow)
    except WetpaintError as error:
        line = _line_of(text, ["outputs", "allow"])
        raise WetpaintError(f"{path}, line {line}: {error}") from None
    return config
