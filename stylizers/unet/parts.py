"""The parts layer: what the tracker knows of people and outlines, and where paint is only rough.

Its channels are how rough the painting layer is, the signed distance to a person's outline, and
their skin. As in every layer, 128 means that nothing is known.
"""

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from .auxiliary import NOTHING, PAINTING, PARTS

OUTLINE_REACH = 0.03
"""The distance to an outline is told up to this share of the picture's mean side."""
ROUGHNESS = 0.05
"""Where nothing was painted, the network is told colours this broad, as a share of the same."""


def _mean_side(size: Size) -> float:
    return float(np.sqrt(size[0] * size[1]))


def parts_layer(outline: np.ndarray, skin: np.ndarray, size: Size) -> np.ndarray:
    """(H, W, 3) uint8 at `size`, from two masks of another. No paint is marked as rough."""
    layer = np.full((*outline.shape, 3), NOTHING, np.uint8)
    if outline.any():
        inside, outside = (cv2.distanceTransform(m, cv2.DIST_L2, 3) for m in (outline, ~outline))
        depth = (inside - outside) / (OUTLINE_REACH * _mean_side(size_of(outline)))
        layer[..., 1] = NOTHING + 127 * depth.clip(-1, 1)
        layer[..., 2] = NOTHING + skin // 2
    return cv2.resize(layer, size)


def roughened(paint: np.ndarray) -> np.ndarray:
    """The broad colours of a whole RGB picture, at its own size.

    They are medians, so that two colours side by side make no third, and lines leave no shadow.
    """
    size, cell = size_of(paint), max(1.0, ROUGHNESS * _mean_side(size_of(paint)) / 5)
    small = cv2.resize(paint, (max(1, round(size[0] / cell)), max(1, round(size[1] / cell))))
    return cv2.resize(cv2.medianBlur(cv2.medianBlur(small, 5), 5), size)


def tear_layers(layers: dict[str, np.ndarray], torn: np.ndarray, rough: np.ndarray) -> None:
    """Within the mask `torn`, leave only a `rough` painting layer, and say so in the parts."""
    inside = (torn > 127).view(np.uint8)
    cv2.insertChannel(NOTHING + torn // 2, layers[PARTS], 0)
    for name in layers.keys() - {PARTS}:
        cv2.copyTo(
            rough if name == PAINTING else np.full_like(rough, NOTHING), inside, layers[name]
        )
