"""Choosing an engine, and running one over footage."""

import itertools
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import TYPE_CHECKING

import numpy as np

from ..media.errors import WetpaintError, need_torch
from ..media.memory import keep_freed_memory
from ..media.paintings.keyframes import Keyframe
from ..media.video.footage import Footage
from .relay import Relay
from .style import Engine, Style

if TYPE_CHECKING:
    from .live.engine import LiveEngine

Timed = tuple[np.ndarray, np.ndarray, float]
"""A frame, its picture, and the seconds that painting it took."""
BATCH_PIXELS, LONGEST_BATCH, FRAMES_AHEAD = 24 * 1920 * 1080, 100, 12


def _live(**_: bool) -> Engine:
    from .live.engine import LiveEngine

    return LiveEngine()


def _network(auxiliary: bool, denoise: bool) -> Engine:
    need_torch("The network engine", "choose another engine")
    from .network.engine import NetworkEngine

    return NetworkEngine(auxiliary, denoise)


def _face(**_: bool) -> Engine:
    from .face.engine import FaceEngine

    return FaceEngine()


ENGINES: dict[str, tuple[str, Callable[..., Engine]]] = {
    "live": ("Brushwork (live)", _live),
    "network": ("Smooth (network)", _network),
    "face": ("Portrait (face)", _face),
}
"""Each one's title in the window, and what makes it. Its libraries load only when it is made."""


def make_engine(name: str, auxiliary: bool = True, denoise: bool = True) -> Engine:
    """The two switches are the network engine's."""
    if name not in ENGINES:
        raise WetpaintError(f'There is no engine "{name}": choose {", ".join(ENGINES)}.')
    keep_freed_memory()
    return ENGINES[name][1](auxiliary=auxiliary, denoise=denoise)


def check_file_engine(name: str) -> None:
    if name == "face":
        raise WetpaintError("The face engine paints from a portrait: run `wetpaint face`.")
    if name not in ("live", "network", "patch"):
        raise WetpaintError(f'There is no engine "{name}": choose live, network or patch.')


def compile_kernels(name: str) -> None:
    """Run an engine once on a scrap, so that no real frame waits for Numba."""
    frame = np.random.default_rng(0).integers(256, size=(96, 128, 3), dtype=np.uint8)
    make_engine(name).compile(Keyframe(0, frame, frame, np.full(frame.shape[:2], 255, np.uint8)))


def share_cores(engine: Engine) -> None:
    """An engine that recognises does so beside its own work, so each should get half the cores."""
    if engine.needs.recognition:
        from .network.devices import use_half_the_cores

        use_half_the_cores()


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
    engine: "LiveEngine", style: Style, footage: Footage, span: range
) -> Iterator[Timed]:
    """A batch is read first and handed on afterwards, so that only its painting is timed."""
    frames = iter(footage.exactly(span))
    length = max(FRAMES_AHEAD, BATCH_PIXELS // (footage.size[0] * footage.size[1]))
    with closing(Relay()) as relay:
        while batch := list(itertools.islice(frames, min(length, LONGEST_BATCH))):
            started, stages = time.perf_counter(), (engine.stages(f, style, False) for f in batch)
            pictures = [painted.image for painted in relay.in_order(stages, FRAMES_AHEAD)]
            engine.tracker.wait()
            each = (time.perf_counter() - started) / len(batch)
            yield from (
                (frame, picture, each) for frame, picture in zip(batch, pictures, strict=True)
            )


def paint_footage(engine: Engine, style: Style, footage: Footage, span: range) -> Iterator[Timed]:
    for frame, near in with_neighbours(footage, span, engine.reach):
        started = time.perf_counter()
        picture = engine.stylize(frame, style, near).image
        yield frame, picture, time.perf_counter() - started
