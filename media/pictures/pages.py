"""The pages of a PDF as pictures, as a scanner hands them over."""

import threading
from collections.abc import Generator
from pathlib import Path

import numpy as np
import pypdfium2

from ..errors import WetpaintError

SIDE, MOST_PAGES = 3500, 20
"""A page is drawn this many pixels long, which is 300 dpi on A4."""
PDFIUM = threading.RLock()
"""PDFium must not be entered from two threads at once, even for different documents."""


def is_pdf(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(5) == b"%PDF-"
    except OSError:
        return False


def pdf_pages(path: Path) -> Generator[np.ndarray]:
    index, count = 0, 1
    while index < count:
        try:
            with PDFIUM, pypdfium2.PdfDocument(path) as document:
                if (count := len(document)) > MOST_PAGES:
                    raise WetpaintError(
                        f"{path} has over {MOST_PAGES} pages: scan fewer at a time."
                    )
                page = document[index]
                bitmap = page.render(scale=SIDE / max(page.get_size()))  # pyright: ignore
                image = np.array(bitmap.to_pil().convert("RGB"))
        except (OSError, pypdfium2.PdfiumError) as error:
            raise WetpaintError(f"Cannot read {path} as a PDF: scan the sheet again.") from error
        yield image
        index += 1
