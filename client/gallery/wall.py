"""The wall of living portraits that plays between visitors."""

import math
import time

import numpy as np

from ...media.errors import WetpaintError
from ...media.pacing import Metronome
from ...media.pictures.images import resize, size_of, within
from ...media.video.footage import open_footage
from ..pipeline.loop import SECONDS, Loop
from .visit import Visit
from .visits import Visits

MOST, TILE_PIXELS, RATE, GAP = 6, 640 * 360, 15, 6


def agreed(visits: Visits) -> list[Visit]:
    """The newest of those who said that they may be shown."""
    return [visit for visit in visits.all() if visit.on_wall and visit.take][-MOST:]


def _loop_of(visit: Visit) -> Loop:
    loop = Loop()
    try:
        take = open_footage(visit.take or visit.path)
        for index, frame in enumerate(take.frames()):
            seconds = take.time_of(index)
            if seconds > SECONDS:
                break
            loop.add(resize(frame, within(size_of(frame), TILE_PIXELS)), seconds)
    except WetpaintError:
        pass  # It was deleted or is damaged, and the others play on.
    return loop


class Wall:
    """A source. It asks who agrees for every frame, so that a change of mind shows at once."""

    def __init__(self, visits: Visits, upright: bool = False) -> None:
        self._visits, self._upright, self._metronome = visits, upright, Metronome(RATE)
        self._loops: dict[Visit, Loop] = {}

    def read(self) -> np.ndarray:
        self._metronome.wait()
        wanted = agreed(self._visits)
        fresh = [visit for visit in wanted if visit not in self._loops][-1:]
        self._loops |= {visit: _loop_of(visit) for visit in fresh}
        self._loops = {v: self._loops[v] for v in agreed(self._visits) if v in self._loops}
        tiles = [loop.at(time.perf_counter()) for loop in self._loops.values() if loop]
        if not tiles:
            return np.zeros((9, 16, 3), np.uint8)
        across = math.ceil(len(tiles) ** 0.5)
        down = math.ceil(len(tiles) / across)
        across, down = (down, across) if self._upright else (across, down)
        width, height = size_of(tiles[0])
        wall = np.zeros((down * (height + GAP) - GAP, across * (width + GAP) - GAP, 3), np.uint8)
        for index, tile in enumerate(tiles):
            row, column = divmod(index, across)
            spare = across - min(across, len(tiles) - row * across)
            top, left = row * (height + GAP), round((column + spare / 2) * (width + GAP))
            wall[top : top + height, left : left + width] = resize(tile, (width, height))
        return wall

    def close(self) -> None:
        self._loops = {}
