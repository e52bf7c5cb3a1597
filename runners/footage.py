"""Painting footage frame by frame, and timing it."""

import itertools
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import TYPE_CHECKING

import numpy as np

from ..media.pictures.images import Size
from ..media.video.frames import Footage
from ..plates.plate import Plate
from ..scheduling.relay import Relay
from ..stylizers.style import Engine, Style

if TYPE_CHECKING:
    from ..stylizers.live.engine import LiveEngine

Timed = tuple[np.ndarray, np.ndarray, float]
"""A frame, its picture, and the seconds that painting it took."""
BATCH_PIXELS, LONGEST_BATCH, FRAMES_AHEAD = 24 * 1920 * 1080, 100, 24


def with_neighbours(
    footage: Footage, span: range, reach: int
) -> Iterator[tuple[np.ndarray, list[np.ndarray]]]:
    """Each frame of the span, with those up to `reach` before and after it in the footage."""
    first = max(0, span.start - reach)
    frames = enumerate(footage.frames(first), first)
    window = deque(itertools.islice(frames, span.start - first + reach))
    for index in span:
        window.extend(itertools.islice(frames, 1))
        while window and window[0][0] < index - reach:
            window.popleft()
        near = dict(window)
        if index not in near:
            raise footage.broken_off(index)
        yield near.pop(index), list(near.values())


def paint_in_relay(
    engine: "LiveEngine", style: Style, footage: Footage, span: range, show_tracking: bool = False
) -> Iterator[Timed]:
    """A batch is read first and handed on afterwards, so that only its painting is timed."""
    frames = iter(footage.exactly(span))
    clear = style.backdrop.clear
    size = style.size or footage.size
    width, height = max(footage.size, size)
    length = max(FRAMES_AHEAD, BATCH_PIXELS // (width * height))
    # One block for every batch takes far fewer page faults than as many pictures.
    block = np.full(
        (min(length, LONGEST_BATCH, len(span)), *size[::-1], 4 if clear else 3), 0, np.uint8
    )
    with closing(Relay()) as relay:
        while batch := list(itertools.islice(frames, len(block))):
            started, stages = time.perf_counter(), (engine.stages(f, style) for f in batch)
            pictures = block[: len(batch)]
            for picture, each in zip(pictures, relay.in_order(stages, FRAMES_AHEAD), strict=True):
                drawn = show_tracking and each.tracking
                image = each.rgba if clear else each.image
                picture[:] = drawn.drawn_on(image) if drawn else image
            engine.tracker.wait()
            seconds = (time.perf_counter() - started) / len(batch)
            yield from zip(batch, map(np.copy, pictures), itertools.repeat(seconds))


def paint_footage(engine: Engine, style: Style, footage: Footage, span: range) -> Iterator[Timed]:
    overlay = None
    if style.backdrop.cuts:
        from ..compositing.overlay import Overlay  # It is slow to load.

        overlay = Overlay()
    for frame, near in with_neighbours(footage, span, engine.reach):
        started = time.perf_counter()
        made = engine.stylize(frame, style, near)
        if overlay:
            made = overlay.over(made.image, frame, {}, style.backdrop, style.paintings, made.matte)
        picture = made.channels
        yield frame, picture, time.perf_counter() - started


def restored(plate: Plate, pictures: Iterable[Timed], span: range, size: Size) -> Iterator[Timed]:
    """A plate's pictures, as its footage's."""
    ours, times = itertools.tee(pictures)
    whole = plate.restored((each[:2] for each in ours), span, size)
    return ((*each, timed[2]) for each, timed in zip(whole, times, strict=True))
