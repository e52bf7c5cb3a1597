"""Sending a stencil to a printer."""

from pathlib import Path

from PyQt6.QtCore import QRectF, QSizeF
from PyQt6.QtGui import QPageLayout, QPageSize, QPainter
from PyQt6.QtPrintSupport import QPrinter, QPrinterInfo

from ....calibration.sheet.layout import Layout
from ....calibration.sheet.pdf import render_pdf
from ....media.devices import print_jobs
from ....media.errors import WetpaintError
from ..views import to_qimage

DOTS_PER_MM = 300 / 25.4


def printer_for(layout: Layout) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    width, height = size = layout.paper[1]
    printer.setPageSize(QPageSize(QSizeF(*sorted(size)), QPageSize.Unit.Millimeter))
    turned = QPageLayout.Orientation
    printer.setPageOrientation(turned.Landscape if width > height else turned.Portrait)
    return printer


def print_pdf(pdf: bytes, printer: QPrinter) -> None:
    """In the middle of the paper, and as large. A sheet has its own margins."""
    image, painter = to_qimage(render_pdf(pdf, DOTS_PER_MM)), QPainter()
    printer.setFullPage(True)
    if not painter.begin(printer):
        raise WetpaintError("The printer does not answer: save the stencil, and print that file.")
    paper = QRectF(painter.viewport())
    zoom = min(paper.width() / image.width(), paper.height() / image.height())
    box = QRectF(0, 0, zoom * image.width(), zoom * image.height())
    box.moveCenter(paper.center())
    painter.drawImage(box, image)
    painter.end()


def print_unasked(file: Path, layout: Layout, name: str) -> str:
    """With no dialog, on the named printer or the default. Returns the job's name, if any."""
    if print_jobs.has_cups():
        return print_jobs.send(file, name, layout.paper[0])
    found = QPrinterInfo.printerInfo(name) if name else QPrinterInfo.defaultPrinter()
    if found.isNull():
        raise WetpaintError(f"There is no {name or 'default'} printer")
    printer = printer_for(layout)
    printer.setPrinterName(found.printerName())
    print_pdf(file.read_bytes(), printer)
    return ""
