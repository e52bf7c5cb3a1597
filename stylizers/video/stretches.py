"""Cutting a long run of frames into stretches, which can be mended at the same time.

A tear's strokes go on from frame to frame within a stretch. The next one starts its own a batch
early, and fades in over that.
"""

from typing import NamedTuple

from .trail import BATCH

LENGTH = 8
"""In batches."""


class Stretch(NamedTuple):
    run: range
    """The frames through which a painting is carried, from its keyframe on."""
    number: int

    @property
    def name(self) -> str:
        return f"{'after' if self.run.step > 0 else 'before'}-{self.run.start}.{self.number}"

    @property
    def batches(self) -> range:
        first = self.number * LENGTH
        return range(max(0, first - 1), min(first + LENGTH, -(-len(self.run) // BATCH)))

    def owns(self, batch: int) -> bool:
        return batch // LENGTH == self.number

    def frames_of(self, batch: int) -> range:
        return self.run[batch * BATCH : (batch + 1) * BATCH]


def stretches_of(run: range) -> list[Stretch]:
    return [Stretch(run, n) for n in range((len(run) + BATCH - 1) // (BATCH * LENGTH) + 1)]


def stretch_at(run: range) -> tuple[Stretch, float]:
    """The stretch that owns a run's last frame, and how far the next one has faded in by then."""
    number, place = divmod(len(run) - 1, BATCH * LENGTH)
    return Stretch(run, number), max(0, place + 1 - BATCH * (LENGTH - 1)) / (BATCH + 1)
