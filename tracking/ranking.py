"""Ranking keyframes by how much a frame looks like them, at a cost that barely grows with them."""

from collections.abc import Mapping

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe

THUMBNAIL = (32, 24)


def _thumbnail(image: np.ndarray) -> np.ndarray:
    small = cv2.resize(cv2.resize(image, (128, 96)), THUMBNAIL, interpolation=cv2.INTER_AREA)
    return small / np.float32(small.mean() + 8)


class Ranking:
    def __init__(self) -> None:
        self._known: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def rank(self, frame: np.ndarray, keyframes: Mapping[int, Keyframe]) -> list[int]:
        """The keyframes' numbers, likest first."""
        if len(keyframes) == 1:
            return list(keyframes)
        known = {
            n: p for n, p in self._known.items() if n in keyframes and p[0] is keyframes[n].frame
        }
        for number in keyframes.keys() - known.keys():
            known[number] = keyframes[number].frame, _thumbnail(keyframes[number].frame)
        self._known, here = known, _thumbnail(frame)
        return sorted(keyframes, key=lambda n: cv2.norm(here, known[n][1], cv2.NORM_L1))
