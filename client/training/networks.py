"""Each style's weights, made ready to run. That needs no trainer, and on a CPU no PyTorch."""

import sys
import threading
import time
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ...media.errors import WetpaintError, has_torch
from ...unet.accelerators import may_be_accelerated
from ...unet.inference import Network, can_run
from ..notices import Advice
from ..store.project import Project
from ..store.weights import StoredWeights


class Learnt(NamedTuple):
    network: Network | None = None
    revision: int = 0
    """The highest painting revision that it has been trained on."""
    since: float = 0.0
    """When the first weights came that had been."""


class Networks:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.device = None
        """None for the CPU."""
        self._ready = WeakKeyDictionary[StoredWeights, Learnt]()
        self._lock = threading.RLock()

    def choose_device(self) -> None:
        """Where there may be a card, this loads PyTorch."""
        if self.device is None and has_torch() and may_be_accelerated():
            from ...unet.devices import choose_device, device_trouble

            self.device = choose_device()
            self._project.notices.extend(filter(None, [device_trouble()]))

    def of(self, weights: StoredWeights) -> Learnt:
        """It never waits. There is no network until they have been loaded."""
        return self._ready.get(weights, Learnt())

    def take(self, weights: StoredWeights, data: bytes, revision: int) -> None:
        network = Network(data, self.device)
        if "torch" in sys.modules:
            from ...unet.devices import use_half_the_cores

            use_half_the_cores()
        with self._lock:
            last = self.of(weights)
            since = last.since if last.revision == revision else time.perf_counter()
            self._ready[weights] = Learnt(network, revision, since)
            weights.data = data

    def load(self, weights: StoredWeights, foreign: bool = False) -> None:
        """`foreign` ones were trained on keyframes of other numbers, and so other Gaussians."""
        with self._lock:
            if not (data := weights.data) or weights in self._ready:
                return
            try:
                if can_run(data):
                    self._ready[weights] = Learnt(Network(data, self.device, placeless=foreign))
            except WetpaintError as error:
                aside = weights.set_aside()
                self._project.notices.append(Advice(f"{error} The old file is kept as {aside}."))
