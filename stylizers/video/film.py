"""A whole film: each painting is carried to the next keyframe both ways, and the two are merged."""

import time
from collections.abc import Callable, Iterator, Mapping
from itertools import islice, repeat
from pathlib import Path

import numpy as np

from ...media.checkpoints import fingerprint
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.masks import masks_for
from ...media.video.footage import Footage
from ..workers import Chain, Workers
from .guides import Bender
from .merging import Merger
from .steps import Shot, Weights, advance, at_keyframe
from .store import Store

METHOD = 2
"""Unfinished work from another method of painting is started afresh."""
READ_BACK = 8
"""Video decodes forwards only, so going backwards this many frames are read at a time."""


class Film:
    def __init__(
        self,
        footage: Footage,
        keys: Mapping[int, Keyframe],
        span: range,
        folder: Path,
        masks: Path | None = None,
        weights: Weights | None = None,
    ) -> None:
        """`keys` go by their frames' indices. `folder` holds the work until `finish`."""
        self._footage, self._keys, self._span, self._masks = footage, keys, span, masks
        self._weights = weights or Weights()
        pictures = [
            fingerprint(i, key.frame, key.painting, key.mask) for i, key in sorted(keys.items())
        ]
        self._store = Store(
            folder, fingerprint(METHOD, footage.path, masks, self._weights, *pictures)
        )
        self._runs = list(self._plan())
        self._steps, self._done = sum(map(len, self._runs)), 0
        self.painted, self.merging_s = 0, 0.0
        """How many steps were not found on disk, and the time that merging took."""

    def _around(self, index: int) -> tuple[int | None, int | None]:
        return (
            max((i for i in self._keys if i <= index), default=None),
            min((i for i in self._keys if i > index), default=None),
        )

    def _plan(self) -> Iterator[range]:
        """The frames through which a painting is carried, each run starting at its keyframe."""
        span = self._span
        for before, after in dict.fromkeys(self._around(index) for index in span):
            if before is not None:
                yield range(before, min(span.stop, after or span.stop))
            if after is not None and (before is None or min(after, span.stop) > before + 1):
                yield range(after, span.start - 1 if before is None else before, -1)

    def _shots(self, indices: range) -> Iterator[Shot]:
        if indices.step < 0:
            for at in range(0, len(indices), READ_BACK):
                yield from reversed(list(self._shots(indices[at : at + READ_BACK][::-1])))
        elif indices:
            masks = masks_for(self._masks, self._footage, indices) if self._masks else repeat(None)
            yield from map(Shot, self._footage.exactly(indices), masks)

    def _carry(self, run: range, tell: Callable[[float], None]) -> Chain:
        keyframe, name = self._keys[run.start], _name(run.start, run.step)
        painting = np.dstack([keyframe.composite(), keyframe.mask])
        key = Shot(keyframe.frame, next(self._shots(run[:1])).mask)
        saved, bender = self._store.last(name), Bender(keyframe)
        carried = saved[1] if saved else at_keyframe(painting)
        finished = abs(saved[0] - run.start) + 1 if saved else 0
        self._done += finished
        if finished >= len(run):
            return
        # Following is quick and repeats exactly, so it is done again and not stored.
        for shot in self._shots(run[:finished]):
            bender.follow(shot.frame)
        for index, shot in zip(run[finished:], self._shots(run[finished:]), strict=True):
            bent = bender.bend(shot.frame)
            carried = yield advance, key, painting, carried, shot, bent, self._weights
            self._store.put(name, index, carried)
            self._done, self.painted = self._done + 1, self.painted + 1
            tell(self._done / self._steps)

    def paint(self, workers: Workers, tell: Callable[[float], None]) -> None:
        workers.run_chains(self._carry(run, tell) for run in self._runs)

    def frames(self) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """After `paint`: each frame of the span, its paint, and how much of the paint shows."""
        before, after = self._around(self._span.start)
        # Which keyframe a pixel uses depends on all the frames since the last keyframe.
        first = self._span.start if before is None or after is None else before
        return islice(self._merged(range(first, self._span.stop)), self._span.start - first, None)

    def _merged(self, indices: range) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        merger = None
        for index, shot in zip(indices, self._shots(indices), strict=True):
            before, after = self._around(index)
            if before is None or after is None or index == before:
                name = _name(after or 0, -1) if before is None else _name(before, 1)
                paint = self._store.frame(name, index)[0]
                merger = Merger(shot.frame) if index == before else None
            else:
                both = [self._store.frame(n, index) for n in (_name(before, 1), _name(after, -1))]
                started, when = time.perf_counter(), (index - before) / (after - before)
                assert merger
                paint = merger.merge(shot.frame, [p for p, _ in both], [e for _, e in both], when)
                self.merging_s += time.perf_counter() - started
            alpha = paint[..., 3] if shot.mask is None else np.minimum(paint[..., 3], shot.mask)
            yield shot.frame, np.ascontiguousarray(paint[..., :3]), np.ascontiguousarray(alpha)

    def finish(self) -> None:
        self._store.saved.clear()


def _name(key: int, way: int) -> str:
    return f"{'after' if way > 0 else 'before'}-{key}"
