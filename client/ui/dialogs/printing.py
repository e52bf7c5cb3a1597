"""Sending a stencil to a printer."""

from PyQt6.QtCore import QRectF, QSizeF, Qt
from PyQt6.QtGui import QPageLayout, QPageSize, QPainter
from PyQt6.QtPrintSupport import QPrinter, QPrinterInfo

from ....calibration.sheet.layout import Layout
from ....calibration.sheet.pdf import render_pdf
from ....media.errors import WetpaintError
from ....media.files import write_atomically
from ...studio import Studio
from ..views import to_qimage

DOTS_PER_MM = 300 / 25.4


def printer_for(layout: Layout) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    width, height = layout.page_mm
    printer.setPageSize(QPageSize(QSizeF(*sorted(layout.page_mm)), QPageSize.Unit.Millimeter))
    turned = QPageLayout.Orientation
    printer.setPageOrientation(turned.Landscape if width > height else turned.Portrait)
    return printer


def print_pdf(pdf: bytes, printer: QPrinter) -> None:
    """Fit the page to the printable area. A sheet reads the same at any scale."""
    image, painter = to_qimage(render_pdf(pdf, DOTS_PER_MM)), QPainter()
    if not painter.begin(printer):
        raise WetpaintError("The printer does not answer: save the stencil, and print that file.")
    size = image.size().scaled(painter.viewport().size(), Qt.AspectRatioMode.KeepAspectRatio)
    painter.drawImage(QRectF(0, 0, size.width(), size.height()), image)
    painter.end()


def print_unasked(studio: Studio, number: int, name: str) -> None:
    """Print with no dialog on the named printer, the default one, or none if it is "off"."""
    pdf, file = studio.stencil(number), studio.project.folder_of(number).path / "stencil.pdf"
    write_atomically(file, pdf)
    if name == "off":
        return
    found = QPrinterInfo.printerInfo(name) if name else QPrinterInfo.defaultPrinter()
    if found.isNull():
        raise WetpaintError(f"There is no {name or 'default'} printer: print {file} by hand.")
    printer = printer_for(studio.project.sheet_for(number).layout)
    printer.setPrinterName(found.printerName())
    print_pdf(pdf, printer)
