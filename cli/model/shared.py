"""What the model commands have in common."""

import re
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...media.errors import WetpaintError

if TYPE_CHECKING:
    import numpy as np

    from ...media.meshes.reading import Mesh
    from ...media.video.writers import Output
    from ...stylizers.model.views import Pose

MAX_SIDE, MAX_FRAMES, RATE = 4096, 100_000, 30
STENCIL_SIZE = 640, 480

MeshFile = Annotated[Path, Argument(help="An OBJ, glTF or GLB file.")]
BundleFile = Annotated[Path, Argument(help="A file from `wetpaint model bake`.")]
Size = Annotated[str, Option(metavar="WxH", help="In pixels.")]
Frames = Annotated[int, Option(min=1, max=MAX_FRAMES, help="How many frames to write.")]
Up = Annotated[str, Option(help="The mesh's upward axis: auto, y or z.")]
At = Annotated[str, Option(metavar="YAW,PITCH", help="The painted view's pose, in degrees.")]


def parse_size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,9})[xX*\u00d7](\d{1,9})", text.strip())
    if not found or not all(16 <= int(side) <= MAX_SIDE for side in found.groups()):
        raise WetpaintError(f'--size cannot be "{text}": give WxH, each from 16 to {MAX_SIDE}.')
    return int(found[1]), int(found[2])


def usual_view(mesh: "Mesh", pose: "Pose") -> "Callable[[], list[np.ndarray]]":
    """What `model stencil` prints by default. It is rendered only if a sheet has to be placed."""

    def render() -> "list[np.ndarray]":
        from ...stylizers.model.lighting import render_passes

        return [render_passes(mesh, pose, STENCIL_SIZE).stencil()]

    return render


def write_poses(
    paint: "Callable[[Pose], np.ndarray]", poses: "Sequence[Pose]", size: tuple[int, int],
    out: "Output",
) -> dict[str, float]:  # fmt: skip
    """Returns the report's figures."""
    from ..rendering import announce
    from ..reporting import progress_bar

    spent = 0.0
    with progress_bar("Painting the frames") as tell, out.open(size, RATE) as write:
        for count, pose in enumerate(poses, 1):
            started = time.perf_counter()
            picture = paint(pose)
            spent += time.perf_counter() - started
            write(picture)
            tell(count / len(poses))
    announce(out)
    return {"stylize_fps": len(poses) / spent, "frames": len(poses)}
