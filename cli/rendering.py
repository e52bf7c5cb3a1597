"""Running an engine over footage into a file."""

import time
from collections.abc import Iterator

import numpy as np

from ..media.footage import Footage, Video
from ..media.masks import blend
from ..media.writers import Output
from ..stylizers.engines import with_neighbours
from ..stylizers.style import Engine, Style
from .reporting import progress_bar


def render(
    engine: Engine,
    style: Style,
    clip: Footage,
    span: range,
    out: Output,
    masks: Iterator[np.ndarray] | None = None,
) -> dict[str, float]:
    """Returns the report's figures."""
    spent, like = 0.0, (clip, span) if isinstance(clip, Video) else None
    with progress_bar("Painting the frames") as tell, out.open(clip.size, clip.rate, like) as write:
        for count, (frame, near) in enumerate(with_neighbours(clip, span, engine.reach), 1):
            started = time.perf_counter()
            picture = engine.stylize(frame, style, near).image
            spent += time.perf_counter() - started
            write(blend(picture, frame, next(masks)) if masks else picture)
            tell(count / len(span))
    print(f"Wrote {len(span)} frame{'s' * (len(span) != 1)} to {out.path}.")
    return {"stylize_fps": len(span) / spent, "frames": len(span)}
