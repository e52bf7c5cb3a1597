"""Telling a photo of a painted sheet from a painting, and reading it as that sheet."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pypdfium2

from ..media.errors import WetpaintError
from ..media.pictures.images import read_image
from .desk import Desk
from .layout import Sheet
from .markers import FEWEST_MARKERS, detect_markers
from .state import Scan

PDF_SIDE, MOST_PAGES = 3500, 20
"""A scanner's page is drawn this many pixels long, which is 300 dpi on A4."""


def _pages(path: Path) -> list[np.ndarray]:
    try:
        with pypdfium2.PdfDocument(path) as document:
            if len(document) > MOST_PAGES:
                raise WetpaintError(f"{path} has over {MOST_PAGES} pages: scan fewer at a time.")
            bitmaps = (page.render(scale=PDF_SIDE / max(page.get_size())) for page in document)  # pyright: ignore
            return [np.array(bitmap.to_pil().convert("RGB")) for bitmap in bitmaps]
    except (OSError, pypdfium2.PdfiumError) as error:
        raise WetpaintError(f"Cannot read {path} as a PDF: scan the sheet again.") from error


def _shows_markers(photo: np.ndarray) -> bool:
    return any(len(detect_markers(photo, mirrored)) >= FEWEST_MARKERS for mirrored in (False, True))


def scans_in(path: Path, sheets: Sequence[Sheet]) -> list[Scan]:
    """Each known sheet in a picture or a PDF. It is empty if the file is an ordinary painting."""
    is_pdf, scans = path.suffix.lower() == ".pdf", []
    for photo in _pages(path) if is_pdf else [read_image(path)]:
        if not (is_pdf or _shows_markers(photo)):
            break
        sighting = (desk := Desk()).look(photo, sheets)
        if not (found := [scan for r in desk.readers.values() if (scan := r.result())]):
            raise WetpaintError(f"{path.name} was not read as a painted sheet. {sighting.advice}")
        scans += found
    return scans
