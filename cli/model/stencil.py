from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import options
from . import shared


def stencil(
    output: Annotated[Path, Option("--output", "-o", help="A picture, or a PDF to print.")],
    mesh: Annotated[Path | None, Argument(help="Without a mesh, a sphere is drawn.")] = None,
    size: shared.Size = "640x480",
    at: shared.At = "0,0",
    up: shared.Up = "auto",
    unwrap: Annotated[bool, Option("--unwrap", help="Draw the mesh's unwrap.")] = False,
    guides: Annotated[Path | None, Option(help="Write the view's guides to this folder.")] = None,
    paper: Annotated[str, Option(help="For a PDF: A4, A3 or Letter.")] = "A4",
    report: options.Report = None,
) -> None:
    """Draw a view of a mesh, its unwrap, or a sphere, to paint over."""
    from ...media.files import check_output, write_atomically, write_keeping_earlier
    from ...media.meshes.reading import read_mesh
    from ...media.pictures.images import check_picture_name, encode_image, write_image
    from ...stylizers.model.grid import parse_pose
    from ...stylizers.model.lighting import render_passes
    from ...stylizers.model.skins import bare_sphere, bare_unwrap
    from ..reporting import reporting

    inputs, shape, pose = [mesh] if mesh else [], shared.parse_size(size), parse_pose(at)
    check_output(output, inputs)
    if not (printed := (kind := output.suffix.lower()) == ".pdf"):
        check_picture_name(output)
    with reporting(report, [*inputs, output]) as figures:
        if mesh is None:
            picture = bare_sphere()
        elif unwrap:
            picture = bare_unwrap(read_mesh(mesh, up), shape)
        else:
            picture = (passes := render_passes(read_mesh(mesh, up), pose, shape)).stencil()
            for name, image in passes._asdict().items() if guides else []:
                write_image(Path(guides or "") / f"{name}.png", image)
        if printed:
            from ...calibration.sheet.layout import make_sheet
            from ...calibration.sheet.pdf import stencil_pdf

            write_atomically(output, stencil_pdf(sheet := make_sheet(picture, paper)))
            figures["picture_box_mm"] = sheet.layout.picture_box_mm
        elif earlier := write_keeping_earlier(output, encode_image(picture, suffix=kind)):
            print(f"The earlier {output.name} is kept as {earlier}.")
    print(f"Wrote {output}.")
