"""Finding the sheet that some markers spell, where no project lists it."""

import hashlib
import itertools
from collections.abc import Callable, Iterable, Iterator, Set
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...media.errors import WetpaintError
from ...media.pictures.images import size_of
from .layout import FORMAT, PAPERS, Sheet, code_suffix, lay_out, marker_ids
from .pdf import read_stencil
from .underprint import PRINTS

Finder = Callable[[Set[int]], Iterable[Sheet]]
"""From the ids of the markers in a photo to the sheets that it may show."""

KINDS = [*itertools.product(PAPERS, PRINTS, [FORMAT, 2]), *itertools.product(PAPERS, ["grey"], [1])]
NUMBERS = [b"", *(b"%d" % number for number in range(1, 21))]
"""A studio adds its keyframe's number to a sheet's identity. The first twenty are tried."""
MOST_STENCILS, FEWEST_AGREEING = 200, 10


def _spell(ids: Set[int], code_ids: Iterable[int]) -> bool:
    return len(ids & set(code_ids)) >= max(FEWEST_AGREEING, len(ids) // 3)


def stencils_in(folder: Path) -> Iterator[Sheet]:
    for file in sorted(folder.glob("*.[pP][dD][fF]"))[:MOST_STENCILS]:
        with suppress(WetpaintError):  # Any other PDF is none of our business.
            yield read_stencil(file)


def is_stencil(path: Path) -> bool:
    with suppress(WetpaintError):
        return bool(read_stencil(path))
    return False


def sheets_of(picture: np.ndarray, ids: Set[int]) -> Iterator[Sheet]:
    """Those of the sheets that could be made from this very picture which the markers spell."""
    pixels = hashlib.sha256(picture.tobytes())
    for number, kind in itertools.product(NUMBERS, KINDS):
        (digest := pixels.copy()).update(number + code_suffix(*kind))
        if _spell(ids, marker_ids(digest.hexdigest()[:16])):
            paper, under, version = kind
            layout = lay_out(size_of(picture), paper, picture.tobytes() + number, under, version)
            yield Sheet(layout, picture)


def finder(path: Path, pictures: Callable[[], Iterable[np.ndarray]] = tuple) -> Finder:
    """Looks among the stencils beside a photo, and then among those that `pictures` would give."""

    def find(ids: Set[int]) -> list[Sheet]:
        beside = [s for s in stencils_in(path.parent) if _spell(ids, s.layout.markers)]
        made = (sheet for picture in pictures() for sheet in sheets_of(picture, ids))
        return beside or list(itertools.islice(made, 1))

    return find
