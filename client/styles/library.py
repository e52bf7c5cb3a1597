"""The styles that this user keeps across projects: a folder of their files."""

import os
import re
from pathlib import Path

import platformdirs

from ...brushes.catalogue import MEDIA
from ...media.errors import WetpaintError
from ...media.files import checked_path
from ..painting.easel import LIVE
from ..store.project import Project
from ..store.styles import check_name
from .style_file import SUFFIX

NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*]|^\.')
"""On any system, since a style may be sent to another."""


def library() -> Path:
    return platformdirs.user_data_path("wetpaint") / "styles"


def kept_styles() -> dict[str, Path]:
    files = sorted(library().glob(f"[!.]*{SUFFIX}"), key=lambda file: file.stem.casefold())
    return {file.stem: file for file in files}


def file_name(name: str) -> str:
    return NOT_IN_A_FILE_NAME.sub("_", check_name(name)) + SUFFIX


def in_library(name: str) -> Path:
    return library() / file_name(name)


def is_a_name(given: object) -> bool:
    """And not a file's."""
    if not isinstance(given, str):
        return False
    return not (given.lower().endswith(SUFFIX) or "/" in given or os.sep in given)


def names_a_style(given: object, project: Project) -> bool:
    """And not a medium, which goes first."""
    if not is_a_name(given):
        return isinstance(given, str | Path)
    known = str(given).casefold() in map(str.casefold, kept_styles())
    return given not in (*MEDIA, LIVE) and bool(known or project.styles.named(str(given)))


def path_to_save(given: str | Path) -> Path:
    """A bare name means the library."""
    if is_a_name(given):
        return in_library(str(given))
    path = checked_path(given)
    return path if path.suffix.lower() == SUFFIX else Path(f"{path}{SUFFIX}")


def path_to_open(given: str | Path, others: tuple[str, ...] = ()) -> Path:
    """A name in the library, or else a file. `others` are names to offer besides."""
    kept = kept_styles()
    if is_a_name(given):
        names = {str(given).casefold(), NOT_IN_A_FILE_NAME.sub("_", str(given)).casefold()}
        if found := next((file for name, file in kept.items() if name.casefold() in names), None):
            return found
    path = checked_path(given)
    if is_a_name(given) and not os.path.isfile(path):
        known = ", ".join(dict.fromkeys([*others, *kept]))
        remedy = f"choose among {known}, or give" if known else "give"
        raise WetpaintError(f'There is no style "{given}": {remedy} a {SUFFIX} file.')
    return path
