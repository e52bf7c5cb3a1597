"""A short animated WebP of something long, for a web page."""

from collections.abc import Generator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image

from ..files import replacing
from ..pictures.images import resize, size_of, within
from .writers import Write

PIXELS, MOST_FRAMES, FRAME_MS = 800 * 300, 120, 100


@contextmanager
def animation_writer(path: Path) -> Generator[Write]:
    """Frames are thinned evenly as they come, so that it plays in 6 to 12 seconds at most."""
    frames, count, every = list[Image.Image](), 0, 1

    def write(image: np.ndarray) -> None:
        nonlocal count, every
        if count % every == 0:
            frames.append(Image.fromarray(resize(image, within(size_of(image), PIXELS)).copy()))
        if len(frames) > MOST_FRAMES:
            frames[:], every = frames[::2], 2 * every
        count += 1

    yield write
    with replacing(path) as scratch:
        frames[0].save(scratch, append_images=frames[1:], duration=FRAME_MS, loop=0, quality=55)
