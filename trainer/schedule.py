"""When to slow down, and when to rest."""

import numpy as np

from ..media.paintings.keyframes import Keyframe

WINDOW = 150
PROGRESS = 0.96
HALVINGS = 4
RIPE_STEPS = 500, 800
"""Between these a painting goes from new to learnt."""
DRAWING_PACE = 0.5
"""A line drawing takes longer, since its photo is bent on to it meanwhile."""
CHANGE_UNDOES = 4
"""New paint on a share of a keyframe takes back so many times that share of those steps."""


class Plateau:
    """Halves the learning rate whenever a window of steps brings little, and then rests."""

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self._halvings, self._best = 0, float("inf")
        self._losses: list[float] = []

    @property
    def pace(self) -> float:
        return 0.5**self._halvings

    @property
    def converged(self) -> bool:
        return self._halvings >= HALVINGS

    def record(self, loss: float) -> None:
        self._losses.append(loss)
        if len(self._losses) == WINDOW:
            mean, self._losses = sum(self._losses) / WINDOW, []
            self._halvings += mean >= PROGRESS * self._best
            self._best = min(self._best, mean)


class Ripeness:
    """How far the present paint has been learnt. From then on, learning need not hurry."""

    def __init__(self) -> None:
        self._steps = 0.0

    @property
    def value(self) -> float:
        """From 0 to 1."""
        return float(np.interp(self._steps, RIPE_STEPS, (0, 1)))

    def stepped(self, drawing: bool) -> None:
        self._steps = min(self._steps + (DRAWING_PACE if drawing else 1), RIPE_STEPS[1])

    def repainted(self, old: Keyframe | None, new: Keyframe | None) -> None:
        share = 1.0
        if old and new and old.mask.shape == new.mask.shape:
            some = np.s_[::8, ::8]
            changed = (old.painting[some] != new.painting[some]).any(axis=2)
            changed |= old.mask[some] != new.mask[some]
            share = changed.sum() / max(1, np.count_nonzero(new.mask[some]))
        self._steps *= max(0.0, 1 - CHANGE_UNDOES * share)
