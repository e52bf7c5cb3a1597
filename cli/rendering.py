"""Writing painted footage into a file, with progress."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from ..media.paintings.alpha import blend, faded
from ..media.paintings.backdrops import Backdrop
from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import resize, size_of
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


def _through(mask: np.ndarray, picture: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """Outside the mask is the video, or nothing for a picture with alpha."""
    if picture.shape[2] == 3:
        return blend(picture, frame, mask)
    alpha = faded(picture[..., 3].copy(), resize(mask, size_of(picture)))
    return np.dstack([picture[..., :3], alpha])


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
            if masks:
                picture = _through(next(masks), picture, frame)
            write(picture)
            tell(count / len(span))
    announce(out)
    return {"stylize_fps": len(span) / spent, "frames": len(span)}


def render_patches(
    clip: Footage, keys: Mapping[int, Keyframe], span: range, out: Output, masks: Path | None,
    weights: Sequence[float], workers: Workers, steps: int | None, preset: str, device: str,
    backdrop: Backdrop,
) -> dict[str, float]:  # fmt: skip
    """`steps`, `preset` and `device` are the network's, which is left out with no PyTorch."""
    from ..stylizers.video.rendering import compile_film, render_film
    from ..stylizers.video.steps import GuideWeights
    from ..trainer.films import film_learning

    with while_compiling():
        compile_film()
    with progress_bar("Painting the frames") as tell:
        learn = film_learning(steps, preset, device)
        guides = GuideWeights(*weights)
        figures = render_film(clip, keys, out, tell, span, masks, guides, workers, learn, backdrop)
    announce(out)
    return figures
