from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def stylize(
    footage: Annotated[Path, Argument(help="A video, a picture or a folder of frames.")],
    keys: Annotated[Path, Option(help="Paintings named by frame number, or a project.")],
    output: Annotated[str, Option("--output", "-o", help="A video, a picture, or a folder/.")],
    masks: Annotated[
        Path | None, Option(help="A mask for each frame, or one for all. White is painted.")
    ] = None,
    engine: Annotated[str, Option(help="How frames are painted: live or network.")] = "live",
    train_seconds: Annotated[float, Option(min=0.01, help="How long to learn the style.")] = 16,
    train_steps: Annotated[
        int | None, Option(min=1, help="Learn for this many steps instead, so that runs repeat.")
    ] = None,
    frames: Annotated[
        str | None, Option(metavar="N or N:M", help="Write only these frames, M included.")
    ] = None,
    stroke_size: options.StrokeSize = 0.5,
    faithfulness: Annotated[
        float, Option(min=0, max=1, help="How closely to follow the scene.")
    ] = 0.5,
    boil: options.Boil = 0.0,
    gaussians: Annotated[bool, Option(help="The network engine's auxiliary layer.")] = True,
    denoise: Annotated[bool, Option(help="The network engine's temporal filter.")] = True,
    preset: options.Preset = "auto",
    device: options.Device = "auto",
    vgg: options.Vgg = None,
    report: options.Report = None,
) -> None:
    """Paint a whole clip from a few painted frames."""
    from ..client.keyframe_folder import paintings_in
    from ..media.errors import WetpaintError
    from ..media.footage import open_footage
    from ..media.keyframes import read_keys
    from ..media.masks import masks_for
    from ..media.writers import Output
    from .reporting import compile_with_message, progress_bar, reporting

    if engine == "face":
        raise WetpaintError("The face engine paints from a portrait: run `wetpaint face`.")
    clip = open_footage(footage)
    found = (
        paintings_in(keys, clip.size) if (keys / "keyframes").is_dir() else read_keys(keys, clip)
    )
    keyframes = {key.number: key for key in found if key.painted}
    inputs = [footage, keys, *(keys.iterdir() if keys.is_dir() else [])]
    span = clip.span(frames)
    regions = masks_for(masks, clip, span) if masks else None
    inputs += [masks] if masks else []
    out = Output(output, len(span), inputs)

    from ..stylizers.engines import make_engine, share_cores
    from ..stylizers.network.devices import choose_device
    from ..stylizers.network.inference import Network
    from ..stylizers.network.presets import agree, best_for
    from ..stylizers.style import Controls, Style
    from ..trainer.learner import Learner
    from .rendering import render

    painter, where = make_engine(engine, gaussians, denoise), choose_device(device)
    with reporting(report, [*inputs, out.path]) as figures:
        learner = Learner(agree(preset, where.type, best_for(where.type).name), where, vgg=vgg)
        compile_with_message(engine)
        learner.use_gaussians(painter.wants_gaussians)
        for keyframe in keyframes.values():
            learner.put(keyframe)
        with progress_bar("Learning the style") as tell:
            learner.train(train_seconds, train_steps, tell)
        controls = Controls(stroke_size, faithfulness, boil)
        style = Style(keyframes, Network(learner.weights(), where), controls=controls)
        share_cores(painter)
        figures |= render(painter, style, clip, span, out, regions) | {"train_steps": learner.steps}
