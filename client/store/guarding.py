"""Keeping what is saved for other programs off the project's own files and its footage."""

import os
from contextlib import suppress
from pathlib import Path

import cv2

from ...media.errors import WetpaintError
from ...media.files import check_output
from ...media.pictures.images import SUFFIXES, read_image, resize, size_of
from .project import Project

OWN_FOLDERS = (
    "keyframes", "removed", "styles", "backdrop", "visitors", "takes/originals", "takes/records",
)  # fmt: skip
OWN_FILES = "project*.json", "style*.safetensors", "takes/take-*", "takes/still-*", "*.txt"
SAME_PHOTO = 8
"""Levels, at the most, by which a photo differs anywhere from the frame that was frozen from it."""


def _is_a_frame(project: Project, path: Path) -> bool:
    """The source may have been changed since."""
    with suppress(WetpaintError):
        if path.suffix.lower() in SUFFIXES and path.is_file():
            photo = read_image(path)
            return any(
                cv2.norm(resize(photo, size_of(each.frame)), each.frame, cv2.NORM_INF) <= SAME_PHOTO
                for each in project.snapshots.values()
            )
    return False


def check_own_files(project: Path, path: Path) -> None:
    own = [folder for name in OWN_FOLDERS if (folder := project / name).exists()]
    homes = (home for home in (path.resolve(), *path.resolve().parents) if home.exists())
    if inside := next((each for home in homes for each in own if home.samefile(each)), None):
        raise WetpaintError(
            f"Writing in {inside} could overwrite the project's own files: choose another folder."
        )
    files = [file for pattern in OWN_FILES for file in project.glob(pattern) if file.is_file()]
    if path.is_file():
        check_output(path, files)


def check_export(project: Project, path: Path) -> None:
    check_own_files(project.path, path)
    sources = [Path(name) for name in (project.settings.source, project.settings.paper) if name]
    beside = [source / path.name for source in sources]
    kept = [file for file in [*sources, *beside] if os.path.isfile(file)]
    check_output(path, [*kept, *[path] * _is_a_frame(project, path)])
