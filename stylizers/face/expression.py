"""What the portrait cannot supply: a shut eye, and the inside of a mouth."""

import cv2
import numpy as np

from ...synthesis.motion.flow import grey
from ...tracking.people.landmarks import EYES, MOUTH, width_of
from ...tracking.sitters import regions

OWN = 222
"""Of 255. A trace of the portrait stays."""


def own_share(
    shape: tuple[int, ...], points: np.ndarray, shut: tuple[float, ...]
) -> np.ndarray | None:
    """(h, w) uint8: where the sitter's own eyes and mouth must show, if anywhere."""
    share, width = np.zeros(shape[:2], np.uint8), width_of(points)
    for part, level in zip(EYES, shut, strict=True):
        if level:
            regions.fill(share, points[part], round(OWN * level), 0.1 * width)
    mouth = points[MOUTH]
    opening = np.linalg.norm(mouth[1:4].mean(axis=0) - mouth[5:8].mean(axis=0)) / width
    if opening > 0.015:
        regions.fill(share, mouth, round(OWN * min(1, (opening - 0.015) / 0.02)), 0.015 * width)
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
