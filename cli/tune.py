from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def tune(
    footage: Annotated[Path, Argument(help="A video or a folder of frames.")],
    output: Annotated[Path, Option("--output", "-o", help="The preset to write, as JSON.")],
    keys: options.Keys = None,
    trials: Annotated[int, Option(min=1, help="How many settings to try.")] = 30,
    train_seconds: Annotated[float, Option(min=0.01, help="The training time of each.")] = 16,
    inference_ms: Annotated[float, Option(min=0, help="The most that a frame may take.")] = 60,
    device: options.Device = "auto",
    cluster: options.Cluster = None,
    report: options.Report = None,
) -> None:
    """Find the network settings that learn a style best."""
    from ..client.store.clip_paintings import find_inputs
    from ..media.errors import WetpaintError, need_extra
    from ..media.files import check_output
    from ..scheduling.cluster import workers_at
    from ..unet.presets import save_preset
    from .models import fetch_for_job
    from .reporting import progress_bar, reporting

    need_extra("cluster", "optuna")
    given = find_inputs(footage, keys)
    clip, keyframes = given.footage, given.keys
    check_output(output, given.paths)
    if output.suffix.lower() != ".json":
        raise WetpaintError(f"A preset is JSON: end the name {output} with .json.")

    from ..pretrained.textures import need_textures
    from ..trainer.tuning import references, search
    from ..unet.devices import choose_device

    fetch_for_job(textures=True, tracking=True, optional=False)
    need_textures(choose_device(device))
    with reporting(report, [*given.paths, output]) as figures, workers_at(cluster) as workers:
        with progress_bar("Painting frames to compare with") as tell:
            pairs = references(clip, keyframes, workers, tell)
        with progress_bar("Trying settings") as tell:
            limits = train_seconds, inference_ms, device
            best, scores = search(list(keyframes.values()), pairs, *limits, trials, workers, tell)
        save_preset(output, best, scores)
        figures |= scores
    print(f"Wrote {output}. Use it with --preset {output}.")
