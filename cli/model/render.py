from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from .. import options
from . import shared

if TYPE_CHECKING:
    from ...stylizers.model.viewer import Viewer

Upscale = Annotated[bool, Option(help="Use the painting's full size, if it was baked smaller.")]


def _open(path: Path, upscale: bool) -> "Viewer":
    from ...stylizers.model.bundle import Bundle
    from ...stylizers.model.viewer import Viewer
    from ..reporting import while_compiling

    with while_compiling():
        viewer = Viewer(Bundle(path), upscale)
        viewer.paint(viewer.grid.sweep(1000)[1])
    return viewer


def render(
    bundle: shared.BundleFile,
    output: options.Out,
    frames: shared.Frames = 120,
    upscale: Upscale = True,
    report: options.Report = None,
) -> None:
    """Film a baked model from one end of its range to the other."""
    from ...media.video.writers import Output
    from ..reporting import reporting

    out = Output(output, frames, [bundle])
    with reporting(report, [bundle, out.path]) as figures:
        viewer = _open(bundle, upscale)
        figures |= shared.write_poses(viewer.paint, viewer.grid.sweep(frames), viewer.size, out)


def view(bundle: shared.BundleFile, upscale: Upscale = True, report: options.Report = None) -> None:
    """Turn a baked model with the mouse."""
    from ...client.window_check import display_problem
    from ...media.errors import WetpaintError
    from ..reporting import reporting

    if problem := display_problem():
        raise WetpaintError(problem)

    from ...client.ui.model_window import run_model_window

    with reporting(report, [bundle]):
        run_model_window(_open(bundle, upscale), bundle)
