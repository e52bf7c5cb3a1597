"""When to slow down, and when to rest."""

WINDOW = 150
PROGRESS = 0.96
HALVINGS = 4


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
