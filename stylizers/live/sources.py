"""Keeping the source of pieces up with a painting that grows, and a network that learns."""

from concurrent.futures import Future, ThreadPoolExecutor

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...synthesis.masks import disc
from ...synthesis.pieces.matching import COST
from ..trust.measuring import Trust
from .exemplars import UNUSABLE, WATCHED, Source, source_of
from .fineness import Fineness

REPAINTED_BEAT = 30
RETRAINED_BEAT = 60
"""Frames between new sources, for new paint and for new weights. Each costs about two frames."""

CHANGED_LEVELS = 24
OUTDATED_SHARE = 0.3
"""Paint that has changed by so much is not used. With this share of it gone, as when a coat is
undone, a frame waits for a new source."""

_thread = ThreadPoolExecutor(1, "pieces")


class SourceKeeper:
    def __init__(self, fineness: Fineness) -> None:
        self._fineness = fineness
        self._source: Source | None = None
        self._trust: Trust | None = None
        """That of the newest source to be begun. None if another is due at once."""
        self._coming: Future[Source] | None = None
        self._age = 0
        self._checked: tuple[Keyframe, Source] | None = None

    def _is_due(self, trust: Trust, thrift: int) -> bool:
        last = self._trust
        if last is None or last.trial.by_network != trust.trial.by_network:
            return True
        if last.paint is not trust.paint:
            return self._age >= REPAINTED_BEAT * thrift
        return last.trial is not trust.trial and self._age >= RETRAINED_BEAT * thrift

    def _is_outdated(self, source: Source, key: Keyframe, paint: np.ndarray) -> bool:
        """If not, what has changed since it was made is struck out of it."""
        checked, self._checked = self._checked, (key, source)
        if checked and checked[0] is key and checked[1] is source:
            return False
        now, then = cv2.resize(paint, WATCHED), source.thumbnail
        changed = (cv2.absdiff(now, then).max(axis=2) > CHANGED_LEVELS) & (then[..., 3] == 255)
        if changed.sum() > OUTDATED_SHARE * np.count_nonzero(then[..., 3] == 255):
            return True
        if changed.any():
            traits = source.exemplar.traits
            gone = cv2.resize(cv2.dilate(changed.view(np.uint8), disc(2)), size_of(traits))
            traits[gone > 0, COST] = UNUSABLE
        return False

    def tick(self) -> None:
        """For each frame, whether or not it needs a source."""
        self._age += 1

    def source(
        self, key: Keyframe, paint: np.ndarray, trust: Trust, size: Size, live: bool, thrift: int
    ) -> Source:
        """For its RGBA paint, and guides of this size. Live, that is as it was a moment ago."""
        if self._coming and (self._coming.done() or not live):
            coming, self._coming = self._coming, None
            self._source = coming.result()
        source, last = self._source, self._trust
        current = last and last.paint is trust.paint and last.trial is trust.trial
        fits = source and size_of(source.exemplar.traits) == size and (live or current)
        if not (source and fits) or self._is_outdated(source, key, paint):
            self._source, self._coming = source_of(paint, trust, size, self._fineness), None
            self._trust, self._age = trust, 0
            return self._source
        if source.paint.shape != paint.shape[:2]:
            source = self._source = source.resized(size_of(paint))
            self._trust = None
        if not self._coming and self._is_due(trust, thrift):
            self._coming = _thread.submit(source_of, paint.copy(), trust, size, self._fineness)
            self._trust, self._age = trust, 0
        return source
