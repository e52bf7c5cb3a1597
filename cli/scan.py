from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from . import options

LOOKS_A_SECOND, LAST_FRAMES = 8, 12
"""A long film is read no faster than the live camera, but for its end."""


def scan(
    photo: Annotated[Path, Argument(help="A photo, a scan or a video of the painted sheet.")],
    stencil: Annotated[Path, Option(help="The PDF from which the sheet was printed.")],
    output: Annotated[Path, Option("--output", "-o", help="The PNG to write.")],
    lens: Annotated[str | None, Option(help="Use the lens calibrated for this source.")] = None,
    bare: options.Bare = "auto",
    report: options.Report = None,
) -> None:
    """Read the painting off a sheet. Where there is no paint, the result is transparent."""
    from ..calibration.geometry.lens import lens_of
    from ..calibration.sheet.pdf import read_stencil
    from ..calibration.sources.desk import scan_sheet
    from ..media.errors import WetpaintError
    from ..media.files import check_output, write_keeping_earlier
    from ..media.paintings.bare import check_bare, on_paper
    from ..media.pictures.images import encode_image
    from ..media.video.footage import open_footage
    from .reporting import progress_bar, reporting

    check_bare(bare)
    check_output(output, [photo, stencil])
    if output.suffix.lower() != ".png":
        raise WetpaintError(f"A scan needs transparency: end the name {output} with .png.")
    with reporting(report, [photo, stencil, output]) as figures:
        sheet, footage = read_stencil(stencil), open_footage(photo, large=True)
        every = max(1, min(round(footage.rate / LOOKS_A_SECOND), len(footage) // 100))

        def with_progress() -> Iterator[Any]:
            with progress_bar("Reading the sheet") as tell:
                for index, frame in enumerate(footage.frames()):
                    tell(index / len(footage))
                    if index % every == 0 or index >= len(footage) - LAST_FRAMES:
                        yield frame

        photos = with_progress() if len(footage) > 1 else footage.frames()
        result, advice = scan_sheet(photos, sheet, lens_of(lens) if lens else None)
        if advice:
            print(advice)
        picture = on_paper(result.painting, result.mask, bare, sheet.frame)
        if earlier := write_keeping_earlier(output, encode_image(*picture)):
            print(f"The earlier {output.name} is kept as {earlier}.")
        figures["painted_share"] = share = float((result.mask > 0).mean())
    print(f"Wrote {output}: {share:.0%} of the picture is painted.")
