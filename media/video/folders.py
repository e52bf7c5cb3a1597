"""Folders of pictures: their numbering, and the project layouts of other tools."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..errors import WetpaintError
from ..pictures.images import SUFFIXES
from ..pictures.unread import UNREAD

FRAME_FOLDERS = ("video", "frames", "input", "input_filtered", "video_frame")
COPY = re.compile(
    r"(?i)(?:\s*\(\d+\)|[\s_-]+\(?(?:copy|kopie|copie|copia|cópia)(?:[\s_]*\d+)?\)?)+$"
)
VIDEO_SUFFIXES = {".mp4", ".mov", ".mkv", ".m4v", ".avi"}


def original_name(path: Path) -> str:
    """Without what a browser or a file manager adds to a second copy."""
    return COPY.sub("", path.stem)


def numbers_in(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", name)]


def number_in(path: Path) -> int | None:
    """The last number in a file's name."""
    return next(reversed(numbers_in(original_name(path))), None)


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise WetpaintError(
            f"Cannot open the folder {folder} ({error.strerror}): check its name."
        ) from error


def pictures_in(folder: Path) -> list[Path]:
    """One that is not read is left out if its export lies beside it."""
    found = [
        path for path in _entries(folder) if path.suffix.lower() in SUFFIXES and path.is_file()
    ]
    exported = {path.stem for path in found if path.suffix.lower() not in UNREAD}
    return [
        path for path in found if path.suffix.lower() not in UNREAD or path.stem not in exported
    ]


def list_images(folder: Path) -> list[Path]:
    """A folder's pictures in the order of their numbers, without hidden files."""
    if not (files := pictures_in(folder)):
        inner = [path.name for path in _entries(folder) if _holds_pictures(path)]
        remedy = (
            f"name one of its folders, {', '.join(inner[:8])}"
            if inner
            else "choose one with PNG or JPEG"
        )
        raise WetpaintError(f"The folder {folder} holds no pictures: {remedy}.")
    return sorted(files, key=lambda path: number_in(path) or 0)


def numbered_frames(folder: Path) -> dict[int, Path]:
    """By the last number in their names that is not the same in all, in order.

    Among numbered pictures, one with no number is not a frame.
    """
    files = list_images(folder)
    # Windows numbers a whole batch as "name (1)", "name (2)", and then those are the numbers.
    batch = all(file.stem.endswith(")") for file in files)
    names = {file: file.stem if batch else original_name(file) for file in files}
    if not (numbers := {file: found for file in files if (found := numbers_in(names[file]))}):
        return dict(enumerate(files))
    places = range(-1, -1 - min(map(len, numbers.values())), -1)
    place = next((p for p in places if len({found[p] for found in numbers.values()}) > 1), -1)
    frames: dict[int, Path] = {}
    for file, found in numbers.items():
        if (twin := frames.setdefault(found[place], file)) != file:
            raise WetpaintError(
                f"{twin} and {file.name} are both frame {found[place]}: move one of them away."
            )
    return dict(sorted(frames.items()))


def subfolder(folder: Path, *names: str) -> Path | None:
    """The first that holds pictures, in any letter case."""
    found = {path.name.lower(): path for path in _entries(folder)} if folder.is_dir() else {}
    return next((found[n] for n in names if n in found and _holds_pictures(found[n])), None)


def _holds_pictures(path: Path) -> bool:
    return path.is_dir() and bool(pictures_in(path))


@dataclass(frozen=True)
class Project:
    frames: Path
    keys: Path | None = None
    masks: Path | None = None


def project_in(path: Path) -> Project:
    """EbSynth's and ebsynth_utility's folders, or the few-shot code's NAME_gen and NAME_train."""
    if not path.is_dir():
        return Project(path)
    pair = [[p for p in _entries(path) if p.name.endswith(end)] for end in ("_gen", "_train")]
    if all(len(found) == 1 and found[0].is_dir() for found in pair):
        return Project(project_in(pair[0][0]).frames, pair[1][0])
    frames, keys = (
        subfolder(path, *FRAME_FOLDERS),
        subfolder(path, "keys", "keyframes", "img2img_upscale_key", "img2img_key"),
    )
    videos = [file for file in _entries(path) if file.suffix.lower() in VIDEO_SUFFIXES]
    if keys and (footage := frames or (videos[0] if len(videos) == 1 else None)):
        return Project(footage, keys, subfolder(path, "mask", "masks", "video_mask"))
    if frames and subfolder(path, "output"):
        return Project(frames, path)
    if frames and not pictures_in(path):
        twin = path.resolve().with_name(path.resolve().name.removesuffix("_gen") + "_train")
        return Project(frames, twin if twin.is_dir() else None)
    return Project(path)
