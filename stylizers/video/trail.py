"""Following one painting through its frames, for all the stretches that are mended at once."""

from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from itertools import islice

from ...media.paintings.keyframes import Keyframe
from ...unet.inference import Network
from .guides import FirstCoats
from .steps import Batch, Shot

BATCH = 5
"""Frames. They travel to a worker together."""


class Trail:
    def __init__(
        self,
        keyframe: Keyframe,
        network: Network | None,
        shots: Iterator[Shot],
        wanted: Iterable[int],
        thread: Executor,
    ) -> None:
        """`wanted` names each batch as often as it will be asked for."""
        self._coats, self._shots, self._thread = FirstCoats(keyframe, network), shots, thread
        self._wanted, self._started = Counter(wanted), 0
        self._kept: dict[int, Future[Batch]] = {}

    def _follow(self) -> Batch:
        """This repeats exactly, so it is not stored. Each frame's marks go on from the last's, so
        a resumed film paints the first coats that it has already."""
        return [(shot, self._coats.next(shot.frame)) for shot in islice(self._shots, BATCH)]

    def batch(self, number: int) -> Future[Batch]:
        """The one after it is started too, so that it is ready in time."""
        for ahead in range(self._started, min(number + 1, max(self._wanted)) + 1):
            result = self._thread.submit(self._follow)
            self._started = ahead + 1
            if ahead in self._wanted:
                self._kept[ahead] = result
        self._wanted[number] -= 1
        return self._kept[number] if self._wanted[number] else self._kept.pop(number)
