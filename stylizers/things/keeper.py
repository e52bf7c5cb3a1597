"""Keeping every keyframe split into its painting and its things, behind the live picture."""

import math
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size
from ...synthesis.motion.parts import whole_of
from ...tracking.casts import NOBODY, Casts
from ..style import Style
from ..trust.keeper import Judgement, TrustKeeper
from ..trust.measuring import Trust
from ..unet.colour_table import ColourTable
from .peeling import STILL_ADDED, Peel, peels_of
from .splitting import Split, Splitter, changed_between

PEELING_S = 0.3
"""Live, things are sought no more often. Meanwhile the sheet carries new strokes."""
_thread = ThreadPoolExecutor(1, "things")


@dataclass
class _Kept:
    frame: np.ndarray
    grid: Size
    splitter: Splitter
    searched: tuple[Keyframe, Trust] | None = None
    """What its things were last sought with."""


def paintings_of(splits: Mapping[int, Split]) -> dict[int, Keyframe]:
    return {number: split.painting for number, split in splits.items() if split.painting}


class ThingKeeper:
    """Any thread may `split`. One alone may `judge`."""

    def __init__(self, casts: Casts, finds: bool = True) -> None:
        """Unless it `finds` them, only what the painter has pinned is a thing."""
        self._casts, self._finds = casts, finds
        self._kept: dict[int, _Kept] = {}
        self._style: tuple[list[np.ndarray], ColourTable | None] = [], None
        self._peeling: tuple[Splitter, Future[tuple[Peel, ...]]] | None = None
        self._peeled_at = -math.inf
        self._lock = threading.RLock()

    def _splitter(self, key: Keyframe, grid: Size, live: bool) -> Splitter:
        cast, kept = self._casts.of(key, grid, wait=not live), self._kept.get(key.number)
        same = kept and kept.frame is key.frame and kept.grid == grid
        met = kept and kept.splitter.sure and kept.splitter.sorter.cast is cast
        if not (kept and same and (met or cast is None)):
            splitter = Splitter(cast or NOBODY, (2 * grid[0], 2 * grid[1]), sure=cast is not None)
            kept = self._kept[key.number] = _Kept(key.frame, grid, splitter)
        return kept.splitter

    def _style_of(self, keyframes: Mapping[int, Keyframe]) -> ColourTable | None:
        finished = [key for key in keyframes.values() if key.finished]
        photos = [key.frame for key in finished] if len(finished) < len(keyframes) else []
        if list(map(id, photos)) != list(map(id, self._style[0])):
            self._style = photos, ColourTable(finished) if photos else None
        return self._style[1]

    def _may_have_things(self, key: Keyframe) -> bool:
        kept = self._kept.get(key.number)
        doodled = self._finds and not key.finished
        return key.pinned or doodled or bool(kept and kept.frame is key.frame)

    def split(self, keyframes: Mapping[int, Keyframe], grid: Size, live: bool) -> dict[int, Split]:
        with self._lock:
            self._kept = {n: kept for n, kept in self._kept.items() if n in keyframes}
            style, splits = self._style_of(keyframes) if self._finds else None, {}
            for number, key in keyframes.items():
                if not self._may_have_things(key):
                    splits[number] = Split(key, key if key.painted else None, [], NOBODY)
                    continue
                splitter = self._splitter(key, grid, live)
                splits[number] = splitter.split(key, None if key.finished else style, self._finds)
            return splits

    def _take_peels(self, wait: bool) -> bool:
        if not (self._peeling and (wait or self._peeling[1].done())):
            return False
        (splitter, peeling), self._peeling = self._peeling, None
        before, splitter.peels = splitter.peels, peeling.result()
        return splitter.peels != before

    def _peel(
        self, key: Keyframe, trust: TrustKeeper, grid: Size, live: bool, thrift: int = 1
    ) -> bool:
        """Look for things on a finished painting. Returns whether any painting's have changed."""
        news, goal, painter = self._take_peels(not live), trust.goal_for(key.number), trust.painter
        resting = live and time.perf_counter() < self._peeled_at + PEELING_S * thrift
        if self._peeling or resting or not (self._finds and key.finished and goal and painter):
            return news
        kept = self._kept.get(key.number)
        if not (
            (kept and kept.splitter.peels) or (goal.faithful and goal.most_invented > STILL_ADDED)
        ):
            return news
        with self._lock:
            splitter, kept = self._splitter(key, grid, live), self._kept[key.number]
        last, last_goal = kept.searched or (None, None)
        if splitter.sorter.cast and (last is not key or last_goal is not goal):
            changed = changed_between(last, key) if last else whole_of(key.mask)
            peeling = _thread.submit(
                peels_of, key, painter, splitter.sorter, splitter.peels, changed
            )
            self._peeling, self._peeled_at = (splitter, peeling), time.perf_counter()
            kept.searched = key, goal
        return self._take_peels(not live) or news

    def judge(
        self, style: Style, trust: TrustKeeper, grid: Size, live: bool
    ) -> tuple[dict[int, Split], Judgement | None]:
        """Take the things off the paintings, and measure trust in what is left."""
        keyframes, thrift = style.keyframes, style.thrift
        splits = self.split(keyframes, grid, live)
        judged = trust.update(paintings_of(splits), style.network, grid, live, thrift)
        news = [self._peel(key, trust, grid, live, thrift) for key in keyframes.values()]
        if any(news) and not live:
            splits = self.split(keyframes, grid, live)
            judged = trust.update(paintings_of(splits), style.network, grid, live, thrift)
        return splits, judged
