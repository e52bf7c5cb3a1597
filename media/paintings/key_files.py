"""Finding a clip's keyframes in a folder of paintings, and the frame that each is for."""

import logging
import re
from collections.abc import Callable, Container
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from ..errors import WetpaintError
from ..pictures.images import Size, shrink, size_of
from ..video.folders import list_images, numbered_frames, numbers_in, original_name
from ..video.frames import Footage, Stills
from .keyframes import WORTH_KEEPING, Keyframe
from .layers import Layer
from .loading import read_keyframe
from .masks import MaskFiles
from .placing import place_in, said_of

LITTER = {"thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r"}
log = logging.getLogger(__name__)


def key_files(folder: Path) -> list[Path]:
    """Whatever else lies in the folder is named."""
    if folder.is_file():
        return [folder]
    files = list_images(folder)
    for other in sorted(set(folder.glob("[!.]*")) - set(files)):
        if other.is_file() and other.suffix.lower() != ".pdf" and other.name.lower() not in LITTER:
            log.warning("%s is not taken for a painting. If it is one, export it as PNG.", other)
    return files


def _frame_meant(file: Path, footage: Footage, named: dict[str, int]) -> int | None:
    """The frame that a key is named just like, or else the last number in its name but a
    version.
    """
    name = original_name(file)
    if (number := named.get(file.stem, named.get(name))) is not None:
        return number
    numbers = numbers_in(
        re.sub(r"(?i)(?<![a-z])(v|ver|version|rev)[ _-]?\d+", "", name)
    ) or numbers_in(name)
    leading = [n for stem, n in named.items() if re.match(rf"{re.escape(stem)}\D", name)]
    number = (leading or numbers or [None])[-1]
    if others := (set(numbers_in(name)) & set(footage.numbers)) - {number}:
        log.warning(
            "%s could be frame %s or %s, and is taken for %s. If that is wrong, rename it.",
            file, number, min(others), number,
        )  # fmt: skip
    return number


def _by_frame(paths: list[Path], footage: Footage) -> dict[int, Path]:
    names = [file.stem for file in footage.files] if isinstance(footage, Stills) else []
    named, files = dict(zip(names, footage.numbers, strict=False)), {}
    for file in paths:
        number = footage.numbers[0] if len(footage) == 1 else _frame_meant(file, footage, named)
        if number is None:
            raise WetpaintError(f"{file} has no number in its name: add its frame's number.")
        if number not in footage.numbers:
            raise WetpaintError(
                f"{file} is for frame {number}, which {footage.path} lacks: rename it after one "
                f"of the frames {footage.numbers[0]} to {footage.numbers[-1]}."
            )
        if number in files:
            raise WetpaintError(f"{files[number]} and {file} paint one frame: keep one of them.")
        files[number] = file
    return dict(sorted(files.items()))


def placed(
    footage: Footage, index: int, name: object, taken: Container[int],
    read: Callable[[int, np.ndarray, int | None], Keyframe],
) -> tuple[int, Keyframe]:  # fmt: skip
    """A painting at the index of its own frame, unless that is `taken`, and the right way round.

    `read` makes it for an index, that frame and a flip. The artist is told of any change.
    """
    key = read(index, footage.frame(index), None)
    place = place_in(footage, key, index)
    for message in said_of(place, name, f"any frame of {footage.path}"):
        log.warning("%s", message)
    own = index if place.frame in taken else place.frame
    if own != index:
        named, found = (footage.numbers[each] for each in (index, own))
        log.warning("%s fits frame %d better than %d, so it is used there.", name, found, named)
    if own != index or place.flip is not None:
        key = read(own, footage.frame(own), place.flip)
    return own, key


def read_keys(
    folder: Path, footage: Footage, masks: Path | None = None, files: list[Path] | None = None
) -> list[Keyframe]:
    """The paintings in a folder, or just these `files`.

    Where `masks` has one of its number, only that part counts.
    """
    keyframes, regions = [], numbered_frames(masks) if masks else {}
    reading = MaskFiles([*regions.values()])
    named = _by_frame(files or key_files(folder), footage)
    taken = {footage.numbers.index(number) for number in named}
    for number, file in named.items():

        def read(index: int, frame: np.ndarray, flip: int | None, file: Path = file) -> Keyframe:
            return read_keyframe(footage.numbers[index], file, frame, flip)

        taken.remove(index := footage.numbers.index(number))
        index, key = placed(footage, index, file, taken, read)
        taken.add(index)
        keyframes.append(key)
        if region := regions.get(key.number, regions.get(number)):
            key.mask[reading.read(region, footage.size) < 128] = 0
    if not any(keyframe.shows for keyframe in keyframes):
        raise WetpaintError(f"The pictures in {folder} are wholly transparent: paint on one first.")
    return keyframes


def at_size(key: Keyframe, size: Size) -> Keyframe:
    """With any detail that this size cannot hold."""
    finest = key.finest_size
    if finest[0] < WORTH_KEEPING * size[0]:
        return key.resized(size)
    pixels, _ = key.paint_in(Layer(size_of(key.frame)).whole, finest)
    return replace(key.resized(size), fine=Layer.of(pixels))


def placed_by_likeness(keyframes: list[Keyframe], footage: Footage) -> dict[int, Keyframe]:
    """Keyframes from elsewhere, at the footage's size, by the index of the frame most like each.

    Of two that are most like one frame, the second gets its next best, if any is left.
    """
    size = 64, 48
    looks = [shrink(key.frame, size) for key in keyframes]
    thumbnails = (shrink(frame, size) for frame in footage.frames())
    gaps = np.array([[cv2.norm(small, look) for look in looks] for small in thumbnails])
    placed: dict[int, Keyframe] = {}
    for which in np.argsort(gaps.min(axis=0))[: len(gaps)]:
        index = next(int(i) for i in np.argsort(gaps[:, which], kind="stable") if i not in placed)
        key = keyframes[which]
        if size_of(key.frame) != footage.size:
            key = at_size(key, footage.size)
        placed[index] = key
    return placed
