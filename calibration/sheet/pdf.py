"""The stencil as a PDF that carries its own layout and keyframe as attachments."""

import io
import logging
from pathlib import Path

import msgspec
import numpy as np
import pypdfium2
from PIL import Image
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from ...media.errors import WetpaintError, unreadable
from ...media.pictures.images import encode_image
from ...media.pictures.pages import PDFIUM
from .layout import FOOTER_MM, FORMAT, MARKER_CELLS, Layout, Sheet, marker_cells
from .underprint import underprint

LAYOUT_FILE, FRAME_FILE = "wetpaint-sheet.json", "wetpaint-keyframe.png"

logging.getLogger("pypdf").setLevel(logging.ERROR)


def _draw_markers(page: Canvas, layout: Layout) -> None:
    # One path for all cells, so that no viewer shows hairlines between them.
    path, cell = page.beginPath(), layout.marker_mm / MARKER_CELLS
    for marker, (x, y) in layout.markers.items():
        for row, column in np.argwhere(marker_cells(marker) == 0):
            path.rect(x + column * cell, layout.page_mm[1] - y - (row + 1) * cell, cell, cell)
    page.drawPath(path, stroke=0, fill=1, fillMode=1)


def stencil_pdf(sheet: Sheet, number: int | None = None, footer: np.ndarray | None = None) -> bytes:
    """`footer` is a picture that goes below the page, as wide as that."""
    layout, drawn = sheet.layout, io.BytesIO()
    (page_width, page_height), (x, y, width, height) = layout.page_mm, layout.picture_box_mm
    below = 0 if footer is None else FOOTER_MM
    page = Canvas(drawn, pagesize=(page_width * mm, (page_height + below) * mm), invariant=True)
    page.setTitle("Wetpaint stencil")
    page.scale(mm, mm)
    if footer is not None:
        page.drawImage(ImageReader(Image.fromarray(footer)), 0, 0, page_width, below)
        page.translate(0, below)
    picture = ImageReader(Image.fromarray(underprint(sheet.frame, layout.print)))
    page.drawImage(picture, x, page_height - y - height, width, height)
    _draw_markers(page, layout)
    for level, (left, top, across, down) in zip(layout.wedge, layout.wedge_mm(), strict=True):
        page.setFillGray(level / 255)
        page.rect(left, page_height - top - down, across, down, stroke=0, fill=1)
    name = "Wetpaint" if number is None else f"Wetpaint keyframe {number}"
    advice = "Paint over the picture. Leave most of the squares clear."
    below_ring = layout.caption_box_mm()[3] - 0.14 * layout.marker_mm
    page.setFont("Helvetica", 0.22 * layout.marker_mm)
    page.setFillGray(0.4)
    page.drawCentredString(
        page_width / 2, page_height - below_ring, f"{name} · {layout.code[:6]} · {advice}"
    )
    page.save()
    import pypdf  # It takes too long to load before the window.

    writer, whole = pypdf.PdfWriter(clone_from=drawn), io.BytesIO()
    writer.add_attachment(LAYOUT_FILE, msgspec.json.encode(layout))
    writer.add_attachment(FRAME_FILE, encode_image(sheet.frame))
    writer.write(whole)
    return whole.getvalue()


def read_stencil(path: Path) -> Sheet:
    if not path.is_file():
        raise WetpaintError(f"There is no file {path}: check its name.")
    import pypdf

    try:
        attachments = pypdf.PdfReader(path).attachments
        description = attachments[LAYOUT_FILE][0]
        if msgspec.json.decode(description)["format"] > FORMAT:
            raise WetpaintError(f"{path} was made by a newer Wetpaint: update this one.")
        frame = np.array(Image.open(io.BytesIO(attachments[FRAME_FILE][0])).convert("RGB"))
        return Sheet(msgspec.json.decode(description, type=Layout), frame)
    except WetpaintError:
        raise
    except Exception as error:  # pypdf raises nearly any type on a damaged file.
        blame = f"{path} is not a Wetpaint stencil: give the PDF just as Wetpaint saved it."
        raise unreadable(path, error, blame) from error


def render_pdf(pdf: bytes, pixels_per_mm: float) -> np.ndarray:
    """The page as a printer would draw it. Its size is rounded up to whole pixels."""
    with PDFIUM, pypdfium2.PdfDocument(pdf) as document:
        bitmap = document[0].render(scale=pixels_per_mm / mm)  # pyright: ignore[reportArgumentType]
        return np.array(bitmap.to_pil().convert("RGB"))
