"""What a visitor sees of their own keyframe: their paper, or a canvas close around their face."""

import math
from functools import cached_property

import cv2
import numpy as np

from ...calibration.sheet.underprint import underprint
from ...media.paintings.document import canvas_scale
from ...media.pictures.images import Size, size_of, within
from ...media.pictures.rects import rect_at
from ...media.pictures.shapes import Crop
from ...tracking.framing import close_up
from ..store.canvas_view import canvas_picture
from ..store.snapshots import Snapshot

PAPER_PIXELS = 960 * 540


class VisitorsSheet:
    """For one photo. Only what has changed is drawn again."""

    def __init__(self, frame: np.ndarray) -> None:
        self.frame = frame
        self.shape: Size = size_of(frame)
        """That of the canvas that was drawn last."""
        self._drawn: tuple[Snapshot, np.ndarray] | None = None
        self._print: np.ndarray | None = None

    @cached_property
    def _heads(self) -> np.ndarray:
        from ...tracking.people.heads import HeadFinder  # It is slow to load.

        return HeadFinder()(self.frame)

    def crop(self, shape: tuple[float, float]) -> Crop:
        return close_up(self._heads, size_of(self.frame), shape)

    @cached_property
    def face(self) -> np.ndarray:
        return self.frame[self.crop((1, 1)).rect(size_of(self.frame))]

    def canvas(self, key: Snapshot, size: Size) -> np.ndarray:
        """For a place of this size, which it is drawn no finer than."""
        own = size_of(self.frame)
        self.shape = size
        crop = self.crop(size)
        scale = min(math.ceil(size[0] / crop.width / own[0]), canvas_scale(own))
        last, picture = self._drawn or (None, self.frame[:0])
        if len(picture) != scale * own[1]:
            last = None
        if last and (rect := key.changed_since(last.revision)):
            part = canvas_picture(key.frame, key.document, rect, scale)
            picture[rect_at(rect, own, size_of(picture))] = part
        elif last is not key:
            picture = np.array(canvas_picture(key.frame, key.document, scale=scale))
        self._drawn = key, picture
        return picture[crop.rect(size_of(picture))]

    def paper(self, key: Snapshot, kind: str) -> np.ndarray:
        """Its paint on that `kind` of print."""
        if not (self._drawn and self._drawn[0] is key):
            small = key.keyframe.resized(within(size_of(self.frame), PAPER_PIXELS))
            if self._print is None:
                self._print = cv2.cvtColor(underprint(small.frame, kind), cv2.COLOR_GRAY2RGB)
            self._drawn = key, cv2.copyTo(small.painting, small.mask, self._print.copy())
        return self._drawn[1]
