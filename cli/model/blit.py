import os
from pathlib import Path
from typing import Annotated

from typer import Option

from .. import options
from . import shared


def _by_material(choices: list[str]) -> dict[str, Path]:
    pairs = [("", c) if os.path.exists(c) or "=" not in c else c.split("=", 1) for c in choices]
    return {name: Path(file) for name, file in pairs}


def blit(
    mesh: shared.MeshFile,
    output: options.Out,
    sphere: Annotated[
        list[str] | None,
        Option(metavar="[MATERIAL=]FILE", help="A painted sphere, for one material or the rest."),
    ] = None,
    view: Annotated[Path | None, Option(help="A painted view, instead of spheres.")] = None,
    unwrap: Annotated[Path | None, Option(help="A painted unwrap, instead of spheres.")] = None,
    segments: Annotated[
        Path | None, Option(help="The view's or unwrap's parts in flat colours.")
    ] = None,
    at: shared.At = "0,0",
    up: shared.Up = "auto",
    size: shared.Size = "1000x1000",
    frames: shared.Frames = 120,
    turn: Annotated[float, Option(min=-3600, max=3600, help="Degrees to turn in all.")] = 360,
    stroke_size: options.StrokeSize = 0.5,
    boil: options.Boil = 0.0,
    layers: Annotated[bool, Option(help="Shade smoothly under the copied detail.")] = True,
    exact: Annotated[bool, Option("--exact", help="Mix no pixels, for pixel art.")] = False,
    background: Annotated[str, Option(help="A colour's name, or #RRGGBB.")] = "white",
    report: options.Report = None,
) -> None:
    """Turn a mesh that is painted from a sphere, a view or an unwrap. Nothing is baked."""
    from PIL import ImageColor

    from ...calibration.sources.photos import read_artwork
    from ...media.errors import WetpaintError
    from ...media.meshes.reading import read_mesh
    from ...media.pictures.images import read_image
    from ...media.video.writers import Output
    from ...stylizers.model import skins
    from ...stylizers.model.blit import ModelBlitter, compile_blit
    from ...stylizers.model.grid import parse_pose
    from ...stylizers.model.views import View
    from ...stylizers.style import Controls
    from ..reporting import reporting, while_compiling

    if sum(map(bool, (sphere, view, unwrap))) != 1:
        raise WetpaintError("Give one kind of painting: --sphere, --view or --unwrap.")
    try:
        colour = ImageColor.getrgb(background)[:3]
    except ValueError:
        raise WetpaintError(f'"{background}" is no colour: give a name or #RRGGBB.') from None
    shape, start, spheres = shared.parse_size(size), parse_pose(at), _by_material(sphere or [])
    inputs = [mesh, *spheres.values(), *filter(None, [view, unwrap, segments])]
    out = Output(output, frames, inputs)
    with reporting(report, [*inputs, out.path]) as figures:
        model, drawn = read_mesh(mesh, up), read_image(segments) if segments else None
        views = shared.usual_view(model, start)

        def unwraps() -> list:
            return [skins.bare_unwrap(model, shared.STENCIL_SIZE)]

        if view:
            skin = skins.view_skin(model, *read_artwork(view, views), drawn, start, shape, exact)
        elif unwrap:
            skin = skins.unwrap_skin(model, *read_artwork(unwrap, unwraps), drawn, shape, exact)
        else:
            paintings = {
                name: read_artwork(file, lambda: [skins.bare_sphere()])
                for name, file in spheres.items()
            }
            skin = skins.sphere_skin(model, paintings, shape, exact)
        with while_compiling():
            compile_blit()
        painter = ModelBlitter(model, skin, shape, exact, layers, colour)
        controls = Controls(stroke_size, boil=boil)
        poses = [start._replace(yaw=start.yaw + turn * i / frames) for i in range(frames)]
        figures |= shared.write_poses(
            lambda pose: painter.paint(View(model, pose, shape), controls), poses, shape, out
        )
