from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def stencil(
    image: Annotated[Path, Argument(help="The picture to paint over.")],
    output: Annotated[Path, Option("--output", "-o", help="The PDF to write.")],
    paper: Annotated[str, Option("--paper", "--page", help="A4, A3 or Letter.")] = "A4",
    under: Annotated[
        str, Option("--print", help="What to paint over: faint, lines or grey.")
    ] = "faint",
    report: options.Report = None,
) -> None:
    """Make a printable sheet to paint on."""
    from ..calibration.sheet.layout import make_sheet
    from ..calibration.sheet.pdf import stencil_pdf
    from ..media.errors import WetpaintError
    from ..media.files import check_output, write_atomically
    from ..media.pictures.images import read_image
    from .reporting import reporting

    check_output(output, [image])
    if output.suffix.lower() != ".pdf":
        raise WetpaintError(f"A stencil is a PDF: end the name {output} with .pdf.")
    with reporting(report, [image, output]) as figures:
        sheet = make_sheet(read_image(image), paper, print=under)
        write_atomically(output, stencil_pdf(sheet))
        figures["picture_box_mm"] = sheet.layout.picture_box_mm
    print(f"Wrote {output}. Keep this file: `wetpaint scan` needs it.")
