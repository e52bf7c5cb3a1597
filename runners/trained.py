"""A learnt style as plain data, which this machine or a cluster's can paint footage with."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from ..compositing.overlay import Overlay
from ..media.paintings.backdrops import Backdrop
from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size
from ..media.video.frames import Footage
from ..scheduling.stopwatch import Stopwatch
from ..scheduling.workers import Workers
from ..stylizers.engines import make_engine, share_cores
from ..stylizers.live.engine import LiveEngine
from ..stylizers.network.engine import Inputs, NetworkEngine
from ..stylizers.style import Controls, Style
from ..unet.devices import choose_device
from ..unet.inference import Network
from .footage import Timed, paint_in_relay, with_neighbours

FRAMES_A_TASK = 6
REEL = 1000
"""The network engine follows a file afresh from each multiple of this, so that a frame is the same
alone as in sequence, and never waits for more frames than this."""


@dataclass(frozen=True, eq=False)
class Trained:
    engine: tuple[str, bool, bool]
    """The arguments of `make_engine`."""
    keyframes: Mapping[int, Keyframe]
    weights: bytes
    controls: Controls
    device: str = "auto"
    on_layers: Callable[[Mapping[str, np.ndarray]], None] | None = None
    """Hears each frame's auxiliary layers."""
    show_tracking: bool = False
    size: Size | None = None
    backdrop: Backdrop = field(default_factory=Backdrop)

    def style(self) -> Style:
        network = Network(self.weights, choose_device(self.device))
        return Style(
            self.keyframes, network, controls=self.controls, size=self.size, backdrop=self.backdrop
        )

    def _inputs(self, footage: Footage, span: range, busy: Stopwatch) -> Iterator[Inputs]:
        """For the network engine. Reading the footage is not timed."""
        painted = {number: key for number, key in self.keyframes.items() if key.painted}
        style, engine = replace(self.style(), keyframes=painted), NetworkEngine(*self.engine[1:])
        first = span.start - span.start % REEL if engine.needs.layers else span.start
        for frame in footage.exactly(range(first, span.start)) if first < span.start else ():
            engine.track(frame, style)
        for index, (frame, near) in zip(
            span, with_neighbours(footage, span, engine.reach), strict=True
        ):
            with busy:
                engine = engine if index % REEL else NetworkEngine(*self.engine[1:])
                inputs = engine.inputs(frame, style, near)
            if self.on_layers:
                self.on_layers(inputs.layers or {})
            yield inputs

    def pictures(self, footage: Footage, span: range) -> Iterator[Timed]:
        share_cores(engine := make_engine(*self.engine))
        if isinstance(engine, LiveEngine):
            yield from paint_in_relay(engine, self.style(), footage, span, self.show_tracking)
            return
        network, busy = Network(self.weights, choose_device(self.device)), Stopwatch()
        pins = Overlay()
        for inputs in self._inputs(footage, span, busy):
            with busy:
                picture = inputs.painted_by(network)
                picture = pins.over(picture, inputs.frame, self.keyframes, self.backdrop).channels
            yield inputs.frame, picture, busy.lap()

    def spread(self, footage: Footage, span: range, workers: Workers) -> Iterator[Timed]:
        """For the network engine. The scene is followed here, and the workers run the network."""
        share_cores(make_engine(*self.engine))
        frames = self._inputs(footage, span, workers.busy)
        batches = iter(lambda: list(islice(frames, FRAMES_A_TASK)), [])
        plain, pins = footage.exactly(span), Overlay()
        for pictures in workers.in_order((_painted, self.weights, self.device, b) for b in batches):
            each = workers.busy.lap() / len(pictures)
            for picture, frame in zip(pictures, plain, strict=False):
                yield frame, pins.over(picture, frame, self.keyframes, self.backdrop).channels, each


def _painted(weights: bytes, device: str, batch: list[Inputs]) -> list[np.ndarray]:
    network = Network(weights, choose_device(device))
    return [inputs.painted_by(network) for inputs in batch]
