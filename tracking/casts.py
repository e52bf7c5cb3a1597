"""Finding out who is in each keyframe, once, and behind the live picture."""

import threading
import time
from collections.abc import Callable, Container
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, size_of
from .crowd import HELPER
from .options import TrackingOptions
from .people.models import Models
from .people.service import people_in
from .rig.cast import Cast, read_cast
from .scene import Scene

MODELS_EVERY_S = 2.0
"""Between checks for the models of people, while they are absent."""
NOBODY: Cast = []
_reader = ThreadPoolExecutor(1, "cast")


class _Reading(NamedTuple):
    frame: np.ndarray
    grid: Size
    cast: Future[Cast]


def _read(frame: np.ndarray, grid: Size, models: Models, options: TrackingOptions) -> Cast:
    people = HELPER.submit(people_in, frame, models).result()
    return read_cast(Scene(frame, grid).small, size_of(frame), *people, options.rig)


class Casts:
    """Any thread may ask."""

    def __init__(self, find_models: Callable[[], Models | None], options: TrackingOptions) -> None:
        self._find_models, self._options = find_models, options
        self._models: Models | None = None
        self._looks_at = 0.0
        self._readings: dict[int, _Reading] = {}
        self._lock = threading.Lock()

    def keep_only(self, numbers: Container[int | None]) -> None:
        with self._lock:
            self._readings = {n: each for n, each in self._readings.items() if n in numbers}

    def _reading(self, key: Keyframe, grid: Size) -> _Reading | None:
        if not self._models and time.monotonic() > self._looks_at:
            self._models, self._looks_at = self._find_models(), time.monotonic() + MODELS_EVERY_S
        known = self._readings.get(key.number)
        if self._models and not (known and known.frame is key.frame and known.grid == grid):
            cast = _reader.submit(_read, key.frame, grid, self._models, self._options)
            known = self._readings[key.number] = _Reading(key.frame, grid, cast)
        return known

    def of(self, key: Keyframe, grid: Size, wait: bool) -> Cast | None:
        """None while they are being found. Without the models, or if those fail, it is nobody."""
        with self._lock:
            if not (reading := self._reading(key, grid)):
                return NOBODY
        if not (wait or reading.cast.done()):
            return None
        try:
            return reading.cast.result() or NOBODY
        except Exception:  # It is told only once.
            (nobody := Future[Cast]()).set_result(NOBODY)
            with self._lock:
                self._readings[key.number] = reading._replace(cast=nobody)
            raise
