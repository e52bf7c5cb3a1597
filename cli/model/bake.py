from pathlib import Path
from typing import Annotated

from typer import Option

from .. import options
from . import shared

BAKED_PIXELS = 1280 * 720


def bake(
    mesh: shared.MeshFile,
    painting: Annotated[Path, Option(help="The view from `wetpaint model stencil`, painted.")],
    output: Annotated[Path, Option("--output", "-o", help="The bundle to write.")],
    yaw: Annotated[str, Option(metavar="LOW:HIGH", help="Degrees left and right.")] = "-20:20",
    pitch: Annotated[str, Option(metavar="LOW:HIGH", help="Degrees down and up.")] = "0",
    zoom: Annotated[str, Option(metavar="LOW:HIGH", help="Magnification.")] = "1",
    step: Annotated[float, Option(min=0.5, max=90, help="Degrees between samples.")] = 10,
    zoom_step: Annotated[float, Option(min=0.01, help="Zoom between samples.")] = 0.2,
    at: shared.At = "0,0",
    up: shared.Up = "auto",
    size: Annotated[
        str | None, Option(metavar="WxH", help="Bake at this size, and upscale when viewing.")
    ] = None,
    coherence: Annotated[bool, Option(help="Hold each sample to its neighbours.")] = True,
    cluster: options.Cluster = None,
    report: options.Report = None,
) -> None:
    """Carry one painted view to a range of poses."""
    import math
    import time

    from ...calibration.sources.photos import read_artwork
    from ...media.errors import need_extra
    from ...media.files import check_output
    from ...media.meshes.reading import read_mesh
    from ...media.paintings.fitting import check_shape
    from ...media.pictures.images import size_of
    from ...scheduling.cluster import workers_at
    from ...stylizers.model.baking import Bake
    from ...stylizers.model.grid import make_grid, parse_pose
    from ..reporting import progress_bar, reporting

    need_extra("model", "mitsuba")
    grid, pose = make_grid(yaw, pitch, zoom, step, zoom_step), parse_pose(at)
    check_output(output, [mesh, painting])
    model = read_mesh(mesh, up)
    image, alpha = read_artwork(painting, shared.usual_view(model, pose))
    shrink = math.ceil(math.sqrt(alpha.size / BAKED_PIXELS))
    shape = shared.parse_size(size or "x".join(str(side // shrink) for side in size_of(image)))
    check_shape(painting, size_of(image), shape)
    with reporting(report, [mesh, painting, output]) as figures, workers_at(cluster) as workers:
        started, job = (
            time.perf_counter(),
            Bake(model, image, alpha, pose, grid, shape, output, coherence),
        )
        with progress_bar(f"Baking {len(grid)} poses") as tell:
            stored = job.run(workers, tell)
        figures |= {
            "samples": len(grid),
            "seconds_a_sample": (time.perf_counter() - started) / len(grid),
            "kb_a_sample": stored / 1000 / len(grid),
            "tasks_done": job.tasks_done,
        }
    print(f"Wrote {output}. Turn it with `wetpaint model view`.")
