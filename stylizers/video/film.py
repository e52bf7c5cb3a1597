"""A whole film: each painting is carried to the next keyframe both ways, and the two are merged."""

import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from itertools import chain, islice, repeat
from pathlib import Path

import cv2
import numpy as np
import psutil

from ...analysis.analyst import paintings_of
from ...compositing.overlay import Overlay
from ...media.checkpoints import fingerprint
from ...media.paintings.backdrops import Backdrop
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.masks import Masks
from ...media.pictures.images import Size, resize, stacked
from ...media.video.frames import Footage
from ...plates.plate import Plate
from ...scheduling.workers import Chain, Workers
from ...tracking.scene import grid_for
from ...unet.registration import Reframing
from .guides import BothWays
from .merging import Merger
from .steps import GuideWeights, Shot, Source, advance_through
from .store import Store
from .stretches import LENGTH, Stretch, stretch_at, stretches_of
from .trail import BATCH, Trail

METHOD = 12
"""Unfinished work from another method of painting is started afresh."""
READ_BACK = 8
"""Video decodes forwards only, so going backwards this many frames are read at a time."""
WAITING_BYTES = 10 * BATCH * LENGTH
"""For each pixel: the memory that a stretch takes while its frames wait for a worker."""

Learn = Callable[[Mapping[int, Keyframe]], bytes | None]
"""Gives the live network's weights for some keyframes. Without any, a colour table stands in."""


class Film:
    def __init__(
        self,
        footage: Footage,
        keys: Mapping[int, Keyframe],
        span: range,
        folder: Path,
        masks: Path | None = None,
        weights: GuideWeights | None = None,
        size: Size | None = None,
        learn: Learn | None = None,
        backdrop: Backdrop | None = None,
    ) -> None:
        """`keys` go by their frames' indices. `folder` holds the work until `finish`."""
        self._plate, self._finished = Plate(footage, keys, whole=bool(masks)), size or footage.size
        self._size = self._plate.size_in(self._finished)
        keys = {index: key.resized(self._size) for index, key in self._plate.keys.items()}
        self._given, self._span = keys, span
        self._backdrop = backdrop or Backdrop()
        self._masks = masks and Masks(masks, footage)
        self._weights, self._reframing = weights or GuideWeights(), Reframing()
        pictures = [
            fingerprint(i, key.frame, key.painting, key.mask) for i, key in sorted(keys.items())
        ]
        self._store = Store(
            folder, fingerprint(METHOD, footage.path, masks, self._weights, *pictures)
        )
        learnt = self._store.weights(lambda: learn(keys) if learn else None)
        self._network = BothWays(learnt) if learnt else None
        self._overlay = Overlay(finds=not masks)
        framed = self._framed(next(iter(keys.values())).frame)[1]
        self._whole = {key.number: key for key in framed.values()}
        assets = self._overlay.analyst.assets(self._whole, self._network, grid_for(self._size))
        paintings = paintings_of(assets.splits)
        self._keys = {
            index: replace(paintings[key.number], pins={})
            for index, key in keys.items()
            if key.number in paintings
        }
        """Without their things, which are drawn over the finished frames."""
        self._runs = list(self._plan())
        stretches = [stretch for run in self._runs for stretch in stretches_of(run)]
        self._steps, self._done = sum(len(s.frames_of(n)) for s in stretches for n in s.batches), 0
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

    def _framed(self, frame: np.ndarray) -> tuple[np.ndarray, Mapping[int, Keyframe]]:
        """A frame and the keyframes, as the painter framed them. Masks pin them as they are."""
        return (frame, self._given) if self._masks else self._reframing(frame, self._given)

    def _shots(self, indices: range) -> Iterator[Shot]:
        if indices.step < 0:
            for at in range(0, len(indices), READ_BACK):
                yield from reversed(list(self._shots(indices[at : at + READ_BACK][::-1])))
        elif indices:
            masks = self._masks.of(indices) if self._masks else repeat(None)
            for frame, mask in zip(self._plate.exactly(indices), masks, strict=False):
                mask = None if mask is None else resize(mask, self._size)
                yield Shot(self._framed(resize(frame, self._size))[0], mask)

    def _mend(
        self,
        stretch: Stretch,
        left: range,
        source: Source,
        trail: Trail,
        tell: Callable[[float], None],
    ) -> Chain:
        saved = self._store.last(stretch.name)
        carried = saved[1] if saved else None
        for number in left:
            batch, indices = (yield trail.batch(number)), stretch.frames_of(number)
            frames, carried = yield advance_through, source, carried, batch
            self._store.put(stretch.name, indices, frames, carried)
            self._done += len(indices)
            self.painted += len(indices) * stretch.owns(number)
            tell(self._done / self._steps)

    def _left_of(self, stretch: Stretch) -> range:
        """The batches that are not on disk."""
        saved = self._store.last(stretch.name)
        first = stretch.run.index(saved[0]) // BATCH + 1 if saved else stretch.batches.start
        self._done += sum(len(stretch.frames_of(n)) for n in range(stretch.batches.start, first))
        return range(first, stretch.batches.stop)

    def _chains(self, thread: Executor, tell: Callable[[float], None]) -> Iterator[Chain]:
        for run in self._runs:
            keyframe = self._keys[run.start]
            left = {stretch: self._left_of(stretch) for stretch in stretches_of(run)}
            shot = Shot(keyframe.frame, next(self._shots(run[:1])).mask)
            source = Source(shot, np.dstack([keyframe.composite(), keyframe.mask]), self._weights)
            trail = Trail(keyframe, self._network, self._shots(run), chain(*left.values()), thread)
            yield from (self._mend(*each, source, trail, tell) for each in left.items())

    def paint(self, workers: Workers, tell: Callable[[float], None]) -> None:
        width, height = self._size
        room = psutil.virtual_memory().available // 2 // (WAITING_BYTES * width * height)
        thread = ThreadPoolExecutor(1, "follower")
        try:
            # One stretch alone leaves cores idle between its searches.
            with workers.at_least(2) as hands:
                hands.run_chains(self._chains(thread, tell), most=max(1, room))
        finally:
            thread.shutdown(cancel_futures=True)

    def _frame(self, key: int, way: int, index: int) -> tuple[np.ndarray, np.ndarray]:
        """The paint that has come from a keyframe, and its misfit."""
        stretch, fade = stretch_at(range(key, index + way, way))
        paint, misfit = self._store.frame(stretch.name, index)
        if fade:
            coming, _ = self._store.frame(stretch._replace(number=stretch.number + 1).name, index)
            paint = cv2.addWeighted(paint, 1 - fade, coming, fade, 0)
        return paint, misfit

    def frames(self) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """After `paint`: each frame of the span, its paint, and how much of the paint shows."""
        for frame, paint in self._plate.restored(self._with_things(), self._span, self._finished):
            yield frame, np.ascontiguousarray(paint[..., :3]), np.ascontiguousarray(paint[..., 3])

    def _with_things(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        before, after = self._around(self._span.start)
        # Which keyframe a pixel uses depends on all the frames since the last keyframe.
        first = self._span.start if before is None or after is None else before
        merged = self._merged(range(first, self._span.stop))
        for frame, paint, alpha in islice(merged, self._span.start - first, None):
            yield (
                frame,
                self._overlay.over_paint(stacked(paint, alpha), frame, self._whole, self._backdrop),
            )

    def _merged(self, indices: range) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        merger = None
        for index, shot in zip(indices, self._shots(indices), strict=True):
            before, after = self._around(index)
            if not self._keys:
                paint = stacked(shot.frame, np.zeros(shot.frame.shape[:2], np.uint8))
            elif before is None or after is None or index == before:
                key, way = (after or 0, -1) if before is None else (before, 1)
                paint = self._frame(key, way, index)[0]
                merger = Merger(shot.frame) if index == before else None
            else:
                both = self._frame(before, 1, index), self._frame(after, -1, index)
                started, when = time.perf_counter(), (index - before) / (after - before)
                assert merger
                paint = merger.merge(shot.frame, [p for p, _ in both], [e for _, e in both], when)
                self.merging_s += time.perf_counter() - started
            alpha = paint[..., 3] if shot.mask is None else np.minimum(paint[..., 3], shot.mask)
            yield shot.frame, np.ascontiguousarray(paint[..., :3]), np.ascontiguousarray(alpha)

    def finish(self) -> None:
        self._store.saved.clear()
