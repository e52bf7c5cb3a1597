"""Carrying one part of a painting on beyond its edge, in its own colours and brushwork."""

import cv2
import numpy as np

from ..levels import box, ramp
from ..masks import where
from ..motion.fields import spread, weighted

COARSE, MOST_SOURCES, MOST_PIECES = 4, 600, 2500
CALM = 55
"""Only the calmer pieces are lent, up to this percentile.

A button or a signature must not repeat.
"""


def _sources(room: np.ndarray, middles: np.ndarray, side: int) -> np.ndarray:
    """(N, 2): for each piece, a place nearby among those of a coarse mask."""
    rng = np.random.default_rng(0)
    places = COARSE * rng.permutation(np.argwhere(room)[:, ::-1])[:MOST_SOURCES] + COARSE // 2
    ours, theirs = ((points @ (1, 1j)).astype(np.complex64) for points in (middles, places))
    gaps = np.abs(ours[:, None] - theirs)
    # Further out the choice is wider, or one piece at the edge would repeat without end.
    gaps += rng.random(gaps.shape, np.float32) * (8 * gaps.min(axis=1, keepdims=True) + 8 * side)
    return places[gaps.argmin(axis=1)]


def _quilt(
    detail: np.ndarray, trust: np.ndarray, middles: np.ndarray, sources: np.ndarray, side: int
) -> np.ndarray:
    """Overlapping pieces of a layer that has a margin of 2 * `side`, at their full contrast."""
    line = np.hanning(2 * side + 2)[1:-1].astype(np.float32) ** 3
    window, total, power = np.outer(line, line), np.zeros_like(detail), np.zeros_like(trust)
    floor = 0.03 * window * window  # What little of a piece is trusted is not blown up.
    for (x, y), (u, v) in zip((middles + side).tolist(), (sources + side).tolist(), strict=True):
        here, there = (
            np.s_[y : y + 2 * side, x : x + 2 * side],
            np.s_[v : v + 2 * side, u : u + 2 * side],
        )
        weight = window * trust[there]
        total[here] += weighted(detail[there], weight)
        power[here] += weight * weight + floor
    return weighted(total, 1 / np.sqrt(power + np.float32(1e-7)))


def extended(image: np.ndarray, region: np.ndarray, piece: float, keep: bool = True) -> np.ndarray:
    """The image within the region, and pieces of that, `piece` pixels apart, everywhere else.

    Unless the region is to `keep` its own paint, it is quilted over too, so that all is even.
    """
    size = image.shape[1], image.shape[0]
    small = max(4, size[0] // COARSE), max(4, size[1] // COARSE)
    kept = where(cv2.resize(region, small) > 127)
    if not kept.any():
        return image
    depth = cv2.distanceTransform(np.pad(kept, 1), cv2.DIST_L2, 3)[1:-1, 1:-1]
    side = min(piece, 1.2 * COARSE * float(depth.max()))
    side = round(max(side, 8, (image[..., 0].size / MOST_PIECES) ** 0.5))
    own, colours = (
        ramp(depth, min(1.0, depth.max() / 2), min(3.0, depth.max())),
        cv2.resize(image, small, interpolation=cv2.INTER_AREA).astype(np.float32),
    )
    blur = (round(side / COARSE) | 1,) * 2

    def smooth(weight: np.ndarray) -> np.ndarray:
        return cv2.blur(cv2.blur(spread(colours, weight), blur), blur)

    near = smooth(kept / np.float32(255))
    unrest = box(cv2.absdiff(colours, near).sum(axis=2) * own, blur[0]) / (box(own, blur[0]) + 1e-3)
    roomy = depth >= min(0.7 * side / COARSE, 0.5 * depth.max())
    room = roomy & (unrest <= np.percentile(unrest[roomy], CALM))
    # Far from the region, its colours are those of its calm parts.
    far = ramp(cv2.distanceTransform(~kept, cv2.DIST_L2, 3), 0, side / COARSE)
    far = far if keep else np.ones_like(far)
    base = near + weighted(smooth(room.astype(np.float32)) - near, far)

    grid = np.mgrid[0 : size[0] + side // 2 : side, 0 : size[1] + side // 2 : side].reshape(2, -1).T
    middles = grid + np.random.default_rng(1).integers(-side // 4, side // 4 + 1, grid.shape)
    needed = cv2.dilate(1 - own * keep, np.ones((side // 2 + 3,) * 2))[
        *(middles // COARSE).clip(0, np.subtract(small, 1)).T[::-1]
    ]
    middles, own, margin = middles[needed > 0], cv2.resize(own, size), (2 * side, 2 * side)
    detail = cv2.subtract(image, cv2.resize(near, size), dtype=cv2.CV_32F)
    # What stands out even from the calm parts would show as the same blot, over and over.
    limit = 3 * float(np.abs(detail[::COARSE, ::COARSE][: small[1], : small[0]][room]).mean()) + 3
    detail = detail.clip(-limit, limit)
    detail, trust = (
        np.pad(layer, [margin, margin, (0, 0)][: layer.ndim]) for layer in (detail, own)
    )
    quilt = _quilt(detail, trust, middles, _sources(room, middles, side), side)
    filled = cv2.add(
        cv2.resize(base, size), quilt[2 * side : -2 * side, 2 * side : -2 * side], dtype=cv2.CV_8U
    )
    return cv2.blendLinear(image, filled, own, 1 - own) if keep else filled
