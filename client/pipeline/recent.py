"""The frames that were shown last, from which one is frozen."""

import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.document import Document
from ...media.paintings.loading import document_of
from ...media.pictures.images import shrink, size_of, within
from .feed import Frame

NEARBY_S, APART_S = 0.6, 0.06
"""A countdown chooses among the frames of the first, which outlasts a blink."""
JUDGED_PIXELS = 960 * 540
OPEN_EYES = 3.0
"""How many times as much those count as sharpness does."""


class Shown(NamedTuple):
    frame: Frame
    paint: np.ndarray | None
    """The picture's RGBA paint, without its things."""

    def as_coat(self) -> Callable[[], Document] | None:
        if (paint := self.paint) is None:
            return None
        colours = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB)
        return partial(document_of, colours, paint[..., 3], self.frame.image)


def _best(shown: list[Shown]) -> Shown:
    """The one with open eyes and the least blur."""
    from ...tracking.crowd import HELPER  # They are slow to load.
    from ...tracking.people.models import models_at_hand
    from ...tracking.people.service import openness_in

    size = within(size_of(shown[-1].frame.image), JUDGED_PIXELS)
    frames, models = [shrink(each.frame.image, size) for each in shown], models_at_hand()
    faces = HELPER.submit(openness_in, frames, models).result() if models else []
    sharpness, openness = np.zeros(len(frames)), np.zeros(len(frames))
    for index, frame in enumerate(frames):
        openness[index], part = faces[index] if faces else (0, np.s_[:, :])
        soft = cv2.GaussianBlur(cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY), (3, 3), 0)[part]
        sharpness[index] = cv2.Laplacian(soft, cv2.CV_32F).std() if soft.size else 0
    scores = sharpness / (sharpness.max() + 1e-6) + OPEN_EYES * openness
    return shown[::-1][int(np.argmax(scores[::-1]))]


class Recent:
    def __init__(self) -> None:
        self._shown: deque[Shown] = deque(maxlen=round(NEARBY_S / APART_S))

    def note(self, frame: Frame, paint: np.ndarray | None, posing: bool) -> None:
        """Only while someone is `posing` is more than the last one kept."""
        kept = [each for each in self._shown if posing]
        if len(kept) > 1 and kept[-1].frame.captured_at - kept[-2].frame.captured_at < APART_S:
            kept.pop()
        self._shown = deque([*kept, Shown(frame, paint)], self._shown.maxlen)

    def to_freeze(self, since: float) -> Shown | None:
        """Of those captured `since` then. None if the camera's newest frame will do as well."""
        now = time.perf_counter()
        shown = [e for e in self._shown if e.frame.captured_at > max(since, now - 2 * NEARBY_S)]
        if len(shown) > 1:
            return _best(shown)
        return next((each for each in shown if each.paint is not None), None)
