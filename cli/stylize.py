import time
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def stylize(
    footage: Annotated[Path, Argument(help="A video, a picture or a folder of frames.")],
    keys: Annotated[Path, Option(help="A folder of paintings, each named by its frame's number.")],
    output: Annotated[str, Option("--output", "-o", help="A video, a picture, or a folder/.")],
    engine: options.Engine = "network",
    train_seconds: Annotated[float, Option(min=0.01, help="How long to learn the style.")] = 16,
    train_steps: Annotated[
        int | None, Option(min=1, help="Learn for this many steps instead, so that runs repeat.")
    ] = None,
    preset: options.Preset = "auto",
    device: options.Device = "auto",
    vgg: options.Vgg = None,
    report: options.Report = None,
) -> None:
    """Paint a whole clip from a few painted frames."""
    from ..media.footage import open_footage
    from ..media.keyframes import read_keys
    from ..media.writers import Output
    from .reporting import progress_bar, reporting

    clip = open_footage(footage)
    keyframes = {key.number: key for key in read_keys(keys, clip) if key.painted}
    inputs = [footage, keys, *(keys.iterdir() if keys.is_dir() else [])]
    out = Output(output, len(clip), inputs)

    from ..stylizers.engines import Style, make_engine
    from ..stylizers.network.devices import choose_device
    from ..stylizers.network.inference import Network
    from ..stylizers.network.presets import agree, best_for
    from ..trainer.learner import Learner

    painter, where = make_engine(engine), choose_device(device)
    with reporting(report, [*inputs, out.path]) as figures:
        learner = Learner(agree(preset, where.type, best_for(where.type).name), where, vgg=vgg)
        for keyframe in keyframes.values():
            learner.put(keyframe)
        with progress_bar("Learning the style") as tell:
            learner.train(train_seconds, train_steps, tell)
        style, spent, count = Style(keyframes, Network(learner.weights(), where)), 0.0, 0
        with progress_bar("Painting the frames") as tell, out.open(clip.size, clip.rate) as write:
            for count, frame in enumerate(clip.frames(), 1):
                started = time.perf_counter()
                picture, _ = painter.stylize(frame, style)
                spent += time.perf_counter() - started
                write(picture)
                tell(count / len(clip))
        figures.update(stylize_fps=count / spent, frames=count, train_steps=learner.steps)
    print(f"Wrote {count} frame{'s' * (count != 1)} to {output}.")
