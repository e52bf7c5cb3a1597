"""What is asked for: a film's edit, or one moment painted large."""

import math
import re
from numbers import Real
from pathlib import Path
from typing import Literal

import msgspec

from ...media.errors import WetpaintError
from ...media.files import checked_path
from ...media.pictures.shapes import Layout, layout_named
from ...media.pictures.sizes import LARGEST, SMALLEST_SIDE

Kind = Literal["mp4", "prores", "gif", "frames"]
KINDS: dict[str, Kind] = {".mp4": "mp4", ".m4v": "mp4", ".mov": "prores", ".gif": "gif"}
TIME = r"\s*(\d+(?:\.\d*)?|\.\d+)?\s*"
Trim = tuple[float, float | None]
"""Seconds. None is the end."""


class Edit(msgspec.Struct, frozen=True):
    """What is None is as it was recorded."""

    trim: Trim = 0.0, None
    shape: Layout | None = None
    place: float | Literal["follow"] | None = None
    size: int | None = None
    """Pixels along the short side."""
    fine: bool = False
    loop: bool = False
    making_of: bool = False
    transparent: bool | None = None


class FilmOrder(msgspec.Struct, frozen=True, tag=True):
    take: str
    project: str | None
    """The one in whose present style an unpainted video is painted."""
    output: str
    edit: Edit


class MomentOrder(msgspec.Struct, frozen=True, tag=True):
    take: str
    project: str | None
    seconds: float
    output: str


Order = FilmOrder | MomentOrder


def kind_of(output: str) -> Kind:
    if output.endswith(("/", "\\")) or Path(output).is_dir():
        return "frames"
    if not (kind := KINDS.get(Path(output).suffix.lower())):
        raise WetpaintError(
            f"Cannot tell what to write as {output}: "
            "end it with .mp4, .mov for ProRes, .gif, or / for a folder of frames."
        )
    return kind


def _is_between(value: object, least: float, most: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and least <= float(value) <= most


def _trim(given: object) -> Trim:
    ends = (None, None) if given is None else given
    if isinstance(given, str) and (found := re.fullmatch(f"{TIME}:{TIME}", given)):
        ends = [each and float(each) for each in found.groups()]
    match ends:
        case [start, end] if all(each is None or _is_between(each, 0, 10**9) for each in ends):
            trim = float(start or 0), None if end is None else float(end)  # pyright: ignore
            if trim[0] < (math.inf if trim[1] is None else trim[1]):
                return trim
    raise WetpaintError(
        f"Cannot trim to {given!r:.40}: give the start and a later end in seconds, as in 2:12.5."
    )


def _place(given: object) -> float | Literal["follow"] | None:
    if given is None or given == "follow":
        return None if given is None else "follow"
    number = float(given) if isinstance(given, str) and re.fullmatch(r"\d*\.?\d+", given) else given
    if not _is_between(number, 0, 1):
        raise WetpaintError(
            f"The frame cannot be placed at {given!r:.40}: give follow, or a number from 0 to 1."
        )
    return float(number)  # pyright: ignore[reportArgumentType]


def film_order(
    take: object, project: Path | None, output: object, trim: object, shape: object,
    place: object, size: object, fine: bool, loop: bool, making_of: bool, transparent: bool | None,
) -> FilmOrder:  # fmt: skip
    """From what a user gave."""
    if not (size is None or _is_between(size, SMALLEST_SIDE, LARGEST[1])):
        raise WetpaintError(
            f"A film's short side cannot be {size!r:.40}: "
            f"give {SMALLEST_SIDE} to {LARGEST[1]} pixels."
        )
    edit = Edit(
        _trim(trim), None if shape is None else layout_named(shape), _place(place),
        None if size is None else int(size),  # pyright: ignore[reportArgumentType]
        bool(fine), bool(loop), bool(making_of), None if transparent is None else bool(transparent),
    )  # fmt: skip
    name = output if isinstance(output, str) and "\0" not in output else str(checked_path(output))
    kind_of(name)
    return FilmOrder(str(checked_path(take)), project and str(project), name, edit)
