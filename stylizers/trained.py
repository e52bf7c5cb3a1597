"""A learnt style as plain data, which this machine or a cluster's can paint footage with."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.video.footage import Footage
from .engines import Timed, make_engine, paint_footage, share_cores, with_neighbours
from .network.devices import choose_device
from .network.inference import Network
from .style import Controls, Style
from .workers import Workers

FRAMES_A_TASK = 6


@dataclass(frozen=True, eq=False)
class Trained:
    engine: tuple[str, bool, bool]
    """The arguments of `make_engine`."""
    keyframes: Mapping[int, Keyframe]
    weights: bytes
    controls: Controls
    device: str = "auto"

    def style(self) -> Style:
        network = Network(self.weights, choose_device(self.device))
        return Style(self.keyframes, network, controls=self.controls)

    def pictures(self, footage: Footage, span: range) -> Iterator[Timed]:
        share_cores(engine := make_engine(*self.engine))
        return paint_footage(engine, self.style(), footage, span)

    def _some(self, frames: list[tuple[np.ndarray, list[np.ndarray]]]) -> list[np.ndarray]:
        engine, style = make_engine(*self.engine), self.style()
        return [engine.stylize(frame, style, near).image for frame, near in frames]

    def spread(self, footage: Footage, span: range, workers: Workers) -> Iterator[Timed]:
        """For the network engine, whose frames do not depend on each other."""
        frames = with_neighbours(footage, span, make_engine(*self.engine).reach)
        batches = iter(lambda: list(islice(frames, FRAMES_A_TASK)), [])
        plain, started = footage.exactly(span), time.perf_counter()
        for pictures in workers.in_order((self._some, batch) for batch in batches):
            each = (time.perf_counter() - started) / len(pictures)
            yield from ((next(plain), picture, each) for picture in pictures)
            started = time.perf_counter()
