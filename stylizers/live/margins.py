"""What a drifting camera uncovers beyond the keyframes: it stays bare beside bare paper."""

import cv2
import numpy as np

from ...media.pictures.images import Size, resize, size_of

REACH = 1 / 8
"""The margin's width, as a share of the frame's longer side. Beyond it the network decides."""
RIM = 4
"""Small pixels inside the edge that count as margin, since a chunk there lies partly outside."""


class Margins:
    def __init__(self, small: Size, slots: int) -> None:
        self._small, self._pad = small, round(REACH * max(small))
        self._limits: list[np.ndarray | None] = [None] * slots

    def load(self, slot: int, mask: np.ndarray) -> None:
        pad, inner = self._pad, self._pad + RIM
        limit = np.pad(resize(mask, self._small), pad, mode="edge")
        limit[inner:-inner, inner:-inner] = 255
        self._limits[slot] = None if limit.min() == 255 else limit

    def trim(self, coverage: np.ndarray, homes: np.ndarray) -> np.ndarray:
        """The coverage, less the bare margins. `homes` is the camera's motion into each slot."""
        allowed = np.zeros(self._small[::-1], np.uint8)
        flags = cv2.WARP_INVERSE_MAP | cv2.INTER_NEAREST
        for limit, home in zip(self._limits, homes, strict=True):
            if limit is None or not home.any():
                return coverage
            into = home + np.array([[1, 0, self._pad], [0, 1, self._pad]])
            seen = cv2.warpAffine(limit, into, self._small, flags=flags, borderValue=(255,))
            allowed = cv2.max(allowed, seen)
        return cv2.min(coverage, cv2.resize(allowed, size_of(coverage)))
