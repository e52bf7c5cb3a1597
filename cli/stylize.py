import time
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def stylize(
    footage: Annotated[Path, Argument(help="A video, a picture or a folder of frames.")],
    keys: Annotated[Path, Option(help="A folder of paintings, each named by its frame's number.")],
    output: Annotated[str, Option("--output", "-o", help="A video, a picture, or a folder/.")],
    masks: Annotated[
        Path | None, Option(help="A mask for each frame, or one for all. White is painted.")
    ] = None,
    engine: options.Engine = "live",
    train_seconds: Annotated[float, Option(min=0.01, help="How long to learn the style.")] = 16,
    train_steps: Annotated[
        int | None, Option(min=1, help="Learn for this many steps instead, so that runs repeat.")
    ] = None,
    frames: Annotated[
        str | None, Option(metavar="N or N:M", help="Write only these frames, M included.")
    ] = None,
    stroke_size: Annotated[float, Option(min=0, max=1, help="Small dabs to long strokes.")] = 0.5,
    faithfulness: Annotated[
        float, Option(min=0, max=1, help="How closely to follow the scene.")
    ] = 0.5,
    boil: Annotated[float, Option(min=0, max=1, help="How much strokes tremble.")] = 0.0,
    gaussians: Annotated[bool, Option(help="The network engine's auxiliary layer.")] = True,
    denoise: Annotated[bool, Option(help="The network engine's temporal filter.")] = True,
    preset: options.Preset = "auto",
    device: options.Device = "auto",
    vgg: options.Vgg = None,
    report: options.Report = None,
) -> None:
    """Paint a whole clip from a few painted frames."""
    from ..media.footage import open_footage
    from ..media.keyframes import read_keys
    from ..media.masks import blend, masks_for
    from ..media.writers import Output
    from .reporting import compile_with_message, progress_bar, reporting

    clip = open_footage(footage)
    keyframes = {key.number: key for key in read_keys(keys, clip) if key.painted}
    inputs = [footage, keys, *(keys.iterdir() if keys.is_dir() else [])]
    span = clip.span(frames)
    regions = masks_for(masks, clip, span) if masks else None
    inputs += [masks] if masks else []
    out = Output(output, len(span), inputs)

    from ..stylizers.engines import make_engine, share_cores, with_neighbours
    from ..stylizers.network.devices import choose_device
    from ..stylizers.network.inference import Network
    from ..stylizers.network.presets import agree, best_for
    from ..stylizers.style import Controls, Style
    from ..trainer.learner import Learner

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
        style, spent, count = (
            Style(keyframes, Network(learner.weights(), where), 0, controls),
            0.0,
            0,
        )
        share_cores(painter)
        with progress_bar("Painting the frames") as tell, out.open(clip.size, clip.rate) as write:
            for count, (frame, near) in enumerate(with_neighbours(clip, span, painter.reach), 1):
                started = time.perf_counter()
                picture = painter.stylize(frame, style, near).image
                spent += time.perf_counter() - started
                write(blend(picture, frame, next(regions)) if regions else picture)
                tell(count / len(span))
        figures.update(stylize_fps=count / spent, frames=count, train_steps=learner.steps)
    print(f"Wrote {count} frame{'s' * (count != 1)} to {output}.")
