"""Telling from an overview which part of the picture is worth reading again."""

import cv2
import numpy as np

from ...synthesis.masks import Mask, regions_touching, where
from ..colour.paint import strongest_channel

LEVELS, LEAST_MM2 = 8, 4


class ChangeDetector:
    def __init__(self) -> None:
        self._read: np.ndarray | None = None
        """Each place as it looked when it was last read."""

    def find(self, picture: np.ndarray, clear: Mask) -> Mask:
        if self._read is None:
            return clear
        changed = where(strongest_channel(cv2.absdiff(picture, self._read)) > LEVELS) & clear
        return regions_touching(changed, changed, LEAST_MM2)

    def note(self, picture: np.ndarray, read: Mask) -> None:
        self._read = picture.copy() if self._read is None else cv2.copyTo(picture, read, self._read)
