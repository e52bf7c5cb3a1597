"""What the portrait cannot supply: a shut eye, and the inside of a mouth."""

import cv2
import numpy as np

from ...synthesis.motion.flow import grey, remap
from ..people.landmarks import EYES, MOUTH, width_of
from . import regions

USUAL_OPENING, TELLING_DARKNESS = 0.22, 0.2
FORGETTING = 0.997


class Expression:
    """A blink shows as a narrower eye or a lighter one, against what is usual for this sitter."""

    def __init__(self) -> None:
        self._usual = np.array([USUAL_OPENING, 0.0])

    def _shut(self, tones: np.ndarray, eye: np.ndarray) -> float:
        gap = np.linalg.norm(eye[1:3].mean(axis=0) - eye[4:6].mean(axis=0))
        across = np.linalg.norm(eye[3] - eye[0]) + 1e-3
        line = np.linspace(0.5 * (eye[1] + eye[5]), 0.5 * (eye[2] + eye[4]), 7)
        below = line + np.array([eye[0, 1] - eye[3, 1], eye[3, 0] - eye[0, 0]])
        iris, cheek = remap(tones, np.array([line, below], np.float32)).astype(float)
        now = np.array([gap / across, 1 - np.sort(iris)[:4].mean() / (np.median(cheek) + 1)])
        self._usual = np.maximum(FORGETTING * self._usual, self._usual + 0.1 * (now - self._usual))
        shut = ((np.array([0.8, 0.5]) - now / np.maximum(self._usual, 1e-3)) / 0.2).clip(0, 1)
        # An iris that is hardly darker than its cheek tells nothing.
        return float(shut.max() if self._usual[1] > TELLING_DARKNESS else shut[0])

    def own_share(self, tones: np.ndarray, points: np.ndarray) -> np.ndarray | None:
        """(h, w) uint8: where the sitter's own eyes and mouth must show, if anywhere."""
        share, width = np.zeros_like(tones), width_of(points)
        for part in EYES:
            if shut := self._shut(tones, points[part]):
                regions.fill(share, points[part], round(255 * shut), 0.1 * width)
        mouth = points[MOUTH]
        opening = np.linalg.norm(mouth[1:4].mean(axis=0) - mouth[5:8].mean(axis=0)) / width
        if opening > 0.015:
            regions.fill(share, mouth, round(255 * min(1, (opening - 0.015) / 0.02)), 0.015 * width)
        return regions.soft(share, 0.02 * width) if share.any() else None


def in_portrait_colours(
    sitter: np.ndarray, face: np.ndarray, box: tuple[slice, slice], palette: np.ndarray
) -> np.ndarray:
    """A box of the sitter, matched to a (32, 3) palette by each lightness's rank in the face."""
    counts = np.cumsum(cv2.calcHist([grey(sitter)], [0], face, [256], [0, 256]).ravel())
    ranks = counts / max(counts[-1], 1) * (len(palette) - 1)
    table = np.column_stack([np.interp(ranks, np.arange(len(palette)), c) for c in palette.T])
    darker = np.minimum(1, (np.arange(256) + 8) / (np.searchsorted(counts, 0.02 * counts[-1]) + 8))
    tones = grey(sitter[box])
    recoloured = (cv2.blur(table, (1, 21)) * darker[:, None]).astype(np.uint8)[tones]
    # Teeth are no lighter than skin, only greyer, and would otherwise take its colour.
    red, green, blue, _ = cv2.mean(sitter, face)
    warmth = sitter[box][..., 0] - sitter[box][..., 2].astype(np.float32)
    pale = (1.2 - warmth / max(0.7 * (red - blue), 1)).clip(0, 1) * (
        2 * tones / (green + 1) - 0.8
    ).clip(0, 1)
    pale = (0.8 * pale * (red - blue > 10)).astype(np.float32)
    return cv2.blendLinear(np.full_like(recoloured, palette[-1].max()), recoloured, pale, 1 - pale)
