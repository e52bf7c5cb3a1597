"""Writing painted footage into a file, with progress."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from ..media.paintings.alpha import blend
from ..media.paintings.keyframes import Keyframe
from ..media.video.folders import VIDEO_SUFFIXES
from ..media.video.frames import Footage, InMemory, Stills
from ..media.video.writers import Output
from ..runners.footage import Timed
from ..scheduling.workers import Workers
from .reporting import progress_bar, while_compiling


def announce(out: Output) -> None:
    print(f"Wrote {out.frames} frame{'s' * (out.frames != 1)} to {out.path}.")


def say_rate(clip: Footage, out: Output, fps: float | None) -> None:
    filmed = not out.is_folder and out.path.suffix.lower() in VIDEO_SUFFIXES
    if filmed and fps is None and isinstance(clip, Stills | InMemory):
        print(f"Frames have no rate, so {clip.rate:g} a second is assumed. --fps gives another.")


def render(
    pictures: Iterable[Timed],
    clip: Footage,
    span: range,
    out: Output,
    masks: Iterator[np.ndarray] | None = None,
) -> dict[str, float]:
    """Returns the report's figures."""
    spent = 0.0
    with progress_bar("Painting the frames") as tell, out.like(clip, span) as write:
        for count, (frame, picture, seconds) in enumerate(pictures, 1):
            spent += seconds
            write(blend(picture, frame, next(masks)) if masks else picture)
            tell(count / len(span))
    announce(out)
    return {"stylize_fps": len(span) / spent, "frames": len(span)}


def render_patches(
    clip: Footage, keys: Mapping[int, Keyframe], span: range, out: Output, masks: Path | None,
    weights: Sequence[float], workers: Workers, steps: int | None, preset: str, device: str,
) -> dict[str, float]:  # fmt: skip
    """The last three are the network's, which is left out where there is no PyTorch."""
    from ..stylizers.video.rendering import compile_film, render_film
    from ..stylizers.video.steps import GuideWeights
    from ..trainer.films import film_learning

    with while_compiling():
        compile_film()
    with progress_bar("Painting the frames") as tell:
        learn = film_learning(steps, preset, device)
        guides = GuideWeights(*weights)
        figures = render_film(clip, keys, out, tell, span, masks, guides, workers, learn)
    announce(out)
    return figures
