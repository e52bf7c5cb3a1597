"""Telling a photo of a painted sheet from a painting, and reading it as that sheet."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.bare import with_paper
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import read_with_alpha
from ...media.pictures.pages import is_pdf, pdf_pages
from ..geometry.clarity import clarity
from ..geometry.markers import FEWEST_MARKERS, detect_markers
from ..reading.advice import OTHER_SHEET
from ..reading.state import Scan
from ..sheet.known import Finder, finder
from ..sheet.layout import Sheet
from .desk import Desk

log = logging.getLogger(__name__)

TELLING_MARKERS = 3
"""Brushwork can pass for a marker or two. With this many, a picture is a sheet."""
NO_STENCIL = "Its stencil is not known here: put the PDF that it was printed from beside it."


def _marker_ids(photo: np.ndarray) -> set[int]:
    plain = detect_markers(photo)
    if len(plain) < 2 * FEWEST_MARKERS:
        plain = max(plain, detect_markers(photo, mirrored=True), key=len)
    return set(plain.ids.tolist())


def _read(
    name: str, photo: np.ndarray, ids: set[int], find: Finder, unknown: str
) -> Iterator[tuple[Sheet, Scan]]:
    desk = Desk()
    advice = desk.observe(photo, list(find(ids)) if ids else []).advice
    scans = {code: scan for code, reader in desk.readers.items() if (scan := reader.result())}
    if not scans:
        advice = unknown if advice == OTHER_SHEET else advice
        raise WetpaintError(f"{name} was not read as a painted sheet. {advice}")
    for code, scan in scans.items():
        if scan.caveat:
            log.warning("%s: %s", name, scan.caveat)
        yield (
            desk.readers[code].canvas.sheet,
            replace(scan, clarity=clarity(photo, desk.seen(code))),
        )


def scans_in(
    path: Path, find: Finder, unknown: str = OTHER_SHEET, name: str = ""
) -> list[tuple[Sheet, Scan]]:
    """Each painted sheet in a picture or a PDF. It is empty if the file is an ordinary painting.

    `unknown` is the advice for a sheet that is not found, and `name` what to call the file.
    """
    found, name, scanned = [], name or path.name, is_pdf(path)
    for photo in pdf_pages(path) if scanned else [read_with_alpha(path)[0]]:
        if len(ids := _marker_ids(photo)) < TELLING_MARKERS:
            continue  # A scanner may add each sheet's blank back.
        found += _read(name, photo, ids, find, unknown)
    if scanned and not found:
        raise WetpaintError(f"{name} shows no sheet: scan the whole page, with its black squares.")
    painted = [(sheet, scan) for sheet, scan in found if scan.mask.any()]
    if found and not painted:
        raise WetpaintError(f"The sheet in {name} has no paint on it: paint it first.")
    return painted


def read_sheet(path: Path, pictures: Callable[[], Iterable[np.ndarray]] = tuple) -> Keyframe | None:
    """The one sheet that a file shows, if its stencil lies beside it or is of one of `pictures`."""
    found = scans_in(path, finder(path, pictures), NO_STENCIL)
    if len(found) > 1:
        raise WetpaintError(f"{path} shows {len(found)} sheets: give a photo or a scan of one.")
    keys = (Keyframe.of(0, sheet.frame, scan.document()) for sheet, scan in found)
    return next((with_paper(key, "auto") for key in keys), None)


def read_artwork(
    path: Path, pictures: Callable[[], Iterable[np.ndarray]] = tuple
) -> tuple[np.ndarray, np.ndarray]:
    """A painting and its alpha. Off a sheet, what is not painted shows the stencil's picture."""
    if key := read_sheet(path, pictures):
        return key.composite(), np.full_like(key.mask, 255)
    return read_with_alpha(path)
