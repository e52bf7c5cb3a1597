"""Photos and scans of painted sheets among a clip's keys."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...calibration.sheet.known import finder, is_stencil
from ...calibration.sources.photos import NO_STENCIL, scans_in
from ...media.errors import WetpaintError
from ...media.paintings.fitting import check_shape
from ...media.paintings.key_files import key_files, placed_by_likeness, read_keys
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ...media.video.folders import number_in, pictures_in
from ...media.video.frames import Footage


def _frames_for(file: Path, footage: Footage) -> Iterator[np.ndarray]:
    """The one that the file is named after comes first, which spares reading the rest."""
    if (number := number_in(file)) in footage.numbers:
        yield footage.frame(footage.numbers.index(number))
    yield from footage.frames()


def _files(folder: Path) -> list[Path]:
    pdfs = sorted(folder.glob("[!.]*.[pP][dD][fF]"))
    scanned = [file for file in pdfs if not is_stencil(file)]
    return (key_files(folder) if not scanned or pictures_in(folder) else []) + scanned


def keys_with_sheets(folder: Path, footage: Footage) -> dict[int, Keyframe]:
    """By their frames' indices. A sheet goes to its own frame, whatever its file is called."""
    keys, sources, plain = {}, dict[int, Path](), []
    for file in _files(folder):
        find = finder(file, lambda file=file: _frames_for(file, footage))
        if not (found := scans_in(file, find, NO_STENCIL)):
            plain.append(file)
        for sheet, scan in found:
            check_shape(file, size_of(sheet.frame), footage.size)
            key = Keyframe.of(0, sheet.frame, scan.document())
            [(index, key)] = placed_by_likeness([key], footage).items()
            if sources.setdefault(index, file) != file:
                raise WetpaintError(
                    f"{sources[index]} and {file} paint one frame: keep one of them."
                )
            keys[index] = replace(key, number=footage.numbers[index], frame=footage.frame(index))
    for key in read_keys(folder, footage, files=plain) if plain else []:
        if (index := footage.numbers.index(key.number)) in sources:
            raise WetpaintError(
                f"Frame {key.number} is painted in {sources[index]} and in a picture: "
                f"keep one of them."
            )
        keys[index] = key
    return dict(sorted(keys.items()))
