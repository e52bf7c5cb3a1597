"""Carrying a draft along the flow, for as long as the scene under it stays the same."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import grown, where
from ...synthesis.motion.fields import chained, resized
from ...synthesis.motion.flow import grey, warp

Draft = tuple[np.ndarray, np.ndarray]
"""Colours and coverage at the small frame's size."""

OLDEST = 3
"""Frames. By then there may be new paint, or new weights."""
CHANGED_LEVELS, MOST_STALE = 10, 0.06
"""A draft is made anew once this share of the tears is new, or has changed by so many levels."""


class CarriedDraft:
    def __init__(self, draft: Draft, coarse: np.ndarray, torn: np.ndarray) -> None:
        """`coarse` is the frame and `torn` a mask, both at the grid's size."""
        self._draft, self._then = draft, cv2.merge([grey(coarse), grown(torn, 2)])
        self._since, self._age = np.zeros((*torn.shape, 2), np.float32), 0

    def in_next(self, coarse: np.ndarray, flow: np.ndarray, torn: np.ndarray) -> Draft | None:
        """None once it will no longer do."""
        self._age += 1
        if self._age > OLDEST or flow.shape != self._since.shape:
            return None
        self._since = chained(flow, self._since)
        then, drafted = cv2.split(warp(self._then, self._since))
        changed = cv2.blur(cv2.absdiff(grey(coarse), then), (3, 3)) > CHANGED_LEVELS
        stale = torn & where(changed | (drafted < 128))
        if cv2.countNonZero(stale) > MOST_STALE * cv2.countNonZero(torn):
            return None
        colours, coverage = self._draft
        field = resized(self._since, size_of(coverage))
        return warp(colours, field), warp(coverage, field)
