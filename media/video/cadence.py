"""A steady frame rate, for frames that came at uneven times."""

from collections.abc import Sequence

import numpy as np

from .frames import DEFAULT_RATE

ON_TIME = 0.4
"""A frame that lasts longer or shorter than usual by this share was dropped, or held up."""
SAME_RATE = 0.02
PATIENCE = 0.6
"""Frames. Jitter alone must not make one frame skip a place and the next find it taken."""


def steady_rate(lengths: Sequence[float], claimed: float | None = None) -> float:
    """Of frames that last so many seconds. One that was `claimed` stands if it is about right."""
    usual = np.percentile(lengths, 50, method="nearest") if len(lengths) else 0
    if usual <= 0:
        return claimed or DEFAULT_RATE
    rate = 1 / float(np.mean([each for each in lengths if abs(each / usual - 1) < ON_TIME]))
    if claimed and abs(claimed / rate - 1) < SAME_RATE:
        return claimed
    return max(1, round(rate))


class Cadence:
    def __init__(self, rate: float) -> None:
        self.rate = rate
        self._last = -1.0

    def place(self, seconds: float) -> float:
        """For the next frame, in frames. One that comes too soon gets a place between two."""
        due = seconds * self.rate
        following = np.floor(self._last) + 1
        if due < following - PATIENCE:
            self._last = (self._last + following) / 2
        else:
            self._last = following if due < following + PATIENCE else round(due)
        return float(self._last)
