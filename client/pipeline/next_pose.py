"""Showing what no painting covers yet, and remembering the frame most worth painting next."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import size_of

WORTH_PAINTING = 0.04
HALF_LIFE_S = 60.0
RAISING_S = 4.0
"""A sheet is in the picture for about this long before and after its markers can be seen."""
HATCH_COLOUR = (255, 0, 200)


@dataclass(frozen=True, eq=False)
class Suggestion:
    frame: np.ndarray
    uncovered: float
    """The share of it that no painting covers."""


class NextPose:
    def __init__(self) -> None:
        self.suggestion: Suggestion | None = None
        self._score, self._scored_at = 0.0, 0.0
        self._glance: np.ndarray | None = None
        self._revision, self._blind_until = 0, 0.0

    def look_away(self, now: float) -> None:
        """A sheet is being held up, which is no pose."""
        if now - self._scored_at < RAISING_S:
            self.suggestion, self._score = None, 0.0
        self._blind_until = now + RAISING_S

    def watch(self, frame: np.ndarray, uncovered: np.ndarray, revision: int, now: float) -> None:
        if revision != self._revision:  # New paint may well cover what was suggested.
            self.suggestion, self._score, self._revision = None, 0.0, revision
        last, self._glance = self._glance, cv2.resize(frame, (64, 48))
        if last is None or now < self._blind_until:
            return
        # A held pose makes a better keyframe than a blur in passing.
        motion = cv2.norm(last, self._glance, cv2.NORM_L1) / last.size
        share = cv2.countNonZero(uncovered) / uncovered.size
        score = share / (1 + motion / 2)
        standing = self._score * 0.5 ** ((now - self._scored_at) / HALF_LIFE_S)
        if share >= WORTH_PAINTING and score > 1.1 * standing:
            self.suggestion, self._score, self._scored_at = Suggestion(frame, share), score, now
        elif standing < WORTH_PAINTING / 8:
            self.suggestion = None


def hatched(picture: np.ndarray, uncovered: np.ndarray) -> np.ndarray:
    """The picture with stripes over the mask, which show on paint of any colour."""
    height, width = picture.shape[:2]
    period = max(6, width // 64)
    line = (np.arange(height + width) % period < period / 3).astype(np.uint8)
    stripes = np.lib.stride_tricks.sliding_window_view(line, width)[:height]
    where = (cv2.resize(uncovered, size_of(picture)) > 127) & (stripes > 0)
    marked = picture.copy()
    marked[where] = HATCH_COLOUR
    return marked
