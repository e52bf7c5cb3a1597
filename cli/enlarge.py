from pathlib import Path
from typing import Annotated

from typer import Option

from . import options


def enlarge(
    style: Annotated[Path, Option(help="A scan of the painting, as large as you have.")],
    width: Annotated[int, Option(min=16, help="The print's width in pixels.")],
    output: Annotated[Path, Option("--output", "-o", help="The PNG or TIFF to write.")],
    draft: Annotated[Path | None, Option(help="A small painted picture, such as a still.")] = None,
    photo: Annotated[Path | None, Option(help="A plain photo, instead of a draft.")] = None,
    dpi: Annotated[float, Option(min=1, max=10_000, help="Pixels to the printed inch.")] = 300,
    report: options.Report = None,
) -> None:
    """Make a large print out of the painting's own strokes."""
    from ..media.errors import WetpaintError
    from ..media.pictures.images import read_image, read_with_alpha, size_of
    from ..media.pictures.prints import check_print, write_print
    from ..stylizers.enlarge.prints import Print, print_size
    from .models import fetch_for_job
    from .reporting import progress_bar, reporting

    if (given := draft or photo) is None or (draft and photo):
        raise WetpaintError("Give either --draft, a small painted picture, or --photo.")
    picture = read_image(given)
    check_print(output, size := print_size(size_of(picture), width), [style, given])
    if photo:
        fetch_for_job(textures=True, optional=False)
    with reporting(report, [style, given, output]) as figures:
        painting, alpha = read_with_alpha(style)
        job = Print(painting, picture, size, bool(photo), alpha)
        del painting, alpha
        if job.zoom > 1:
            print(f"{style} is enlarged {job.zoom:.1f} times: a finer scan gives a sharper print.")
        with progress_bar("Painting the print") as tell:
            write_print(output, size, job.strips(tell), dpi)
        figures |= {"megapixels": size[0] * size[1] / 1e6, "upscaling": job.scale}
    across, down = (2.54 * side / dpi for side in size)
    print(f"Wrote {output}: {size[0]}x{size[1]}, or {across:.0f} by {down:.0f} cm at {dpi:g} dpi.")
