"""The poses at which a model is baked."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from msgspec import Struct

from ...media.errors import WetpaintError
from .views import Pose

MAX_SAMPLES = 5000
LIMITS = {"yaw": (-720, 720), "pitch": (-89, 89), "zoom": (0.2, 5)}
Index = tuple[int, ...]


class Axis(Struct, frozen=True):
    low: float
    high: float
    count: int
    wraps: bool = False
    """A full turn, whose `high` end is its `low` end again."""

    @property
    def step(self) -> float:
        return (self.high - self.low) / max(1, self.count - (not self.wraps)) or 1.0

    def hold(self, value: float) -> float:
        if self.wraps:
            return self.low + (value - self.low) % 360
        return min(max(value, self.low), self.high)

    def around(self, value: float) -> list[tuple[int, float]]:
        """The one or two samples beside a value, each with its distance in steps."""
        place = round((self.hold(value) - self.low) / self.step, 6)
        return [(i % self.count, i - place) for i in sorted({math.floor(place), math.ceil(place)})]


def parse_range(name: str, text: str) -> tuple[float, float]:
    """LOW:HIGH, or one number for both."""
    least, most = LIMITS[name]
    try:
        ends = [float(end) for end in text.split(":", 1)]
    except ValueError:
        ends = [math.nan]
    if not least <= ends[0] <= ends[-1] <= most:
        raise WetpaintError(f'--{name} cannot be "{text}": give LOW:HIGH from {least} to {most}.')
    return ends[0], ends[-1]


def parse_pose(text: str) -> Pose:
    """YAW,PITCH and perhaps ,ZOOM."""
    if len(parts := text.split(",")) not in (2, 3):
        raise WetpaintError(f'"{text}" is no pose: give YAW,PITCH in degrees, such as 30,10.')
    return Pose(*(parse_range(name, part)[0] for name, part in zip(LIMITS, parts, strict=False)))


class Grid(Struct, frozen=True):
    axes: tuple[Axis, Axis, Axis]
    """Yaw, pitch and zoom."""

    def __len__(self) -> int:
        return math.prod(axis.count for axis in self.axes)

    def indices(self) -> Iterator[Index]:
        return itertools.product(*(range(axis.count) for axis in self.axes))

    def pose(self, index: Index) -> Pose:
        return Pose(*(a.low + i * a.step for a, i in zip(self.axes, index, strict=True)))

    def hold(self, pose: Pose) -> Pose:
        return Pose(*(axis.hold(value) for axis, value in zip(self.axes, pose, strict=True)))

    def around(self, pose: Pose) -> dict[Index, tuple[float, ...]]:
        """The samples beside a pose, each with its offset in steps."""
        sides = (axis.around(value) for axis, value in zip(self.axes, pose, strict=True))
        return {
            tuple(i for i, _ in corner): tuple(gap for _, gap in corner)
            for corner in itertools.product(*sides)
        }

    def neighbours(self, index: Index) -> list[Index]:
        found = set()
        for (n, axis), way in itertools.product(enumerate(self.axes), (-1, 1)):
            place = (index[n] + way) % axis.count if axis.wraps else index[n] + way
            if 0 <= place < axis.count and place != index[n]:
                found.add((*index[:n], place, *index[n + 1 :]))
        return sorted(found)

    def rings(self, pose: Pose) -> list[list[Index]]:
        """The samples, by their number of steps from the one nearest to a pose."""
        near = self.around(pose)
        rings = [[min(near, key=lambda index: math.hypot(*near[index]))]]
        seen = set(rings[0])
        while ring := {other for index in rings[-1] for other in self.neighbours(index)} - seen:
            rings.append(sorted(ring))
            seen |= ring
        return rings

    def sweep(self, frames: int) -> list[Pose]:
        """From one end of every range to the other."""
        ways = [np.linspace(a.low, a.high, frames, endpoint=not a.wraps) for a in self.axes]
        return [Pose(*map(float, values)) for values in zip(*ways, strict=True)]


def make_grid(yaw: str, pitch: str, zoom: str, step: float, zoom_step: float) -> Grid:
    axes = []
    for name, text, most in zip(LIMITS, (yaw, pitch, zoom), (step, step, zoom_step), strict=True):
        low, high = parse_range(name, text)
        wraps = high - low >= 360
        high = low + 360 if wraps else high
        axes.append(Axis(low, high, math.ceil((high - low) / most - 1e-9) + (not wraps), wraps))
    if len(grid := Grid((axes[0], axes[1], axes[2]))) > MAX_SAMPLES:
        raise WetpaintError(
            f"That is {len(grid)} samples, and the limit is {MAX_SAMPLES}: raise --step."
        )
    return grid
