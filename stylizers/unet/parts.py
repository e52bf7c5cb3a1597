"""The parts layer, which only weights of version 3 take.

Its channels are where the picture is torn, the signed distance to a person's outline, and
their skin. As in every layer, 128 means that nothing is known.
"""

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from .auxiliary import NOTHING, PARTS

OUTLINE_REACH = 0.03
"""The distance to an outline is told up to this share of the picture's mean side."""


def _mean_side(size: Size) -> float:
    return float(np.sqrt(size[0] * size[1]))


def parts_layer(outline: np.ndarray, skin: np.ndarray, size: Size) -> np.ndarray:
    """(H, W, 3) uint8 at `size`, from two masks of another. Nothing is marked as torn."""
    layer = np.full((*outline.shape, 3), NOTHING, np.uint8)
    if outline.any():
        inside, outside = (cv2.distanceTransform(m, cv2.DIST_L2, 3) for m in (outline, ~outline))
        depth = (inside - outside) / (OUTLINE_REACH * _mean_side(size_of(outline)))
        layer[..., 1] = NOTHING + 127 * depth.clip(-1, 1)
        layer[..., 2] = NOTHING + skin // 2
    return cv2.resize(layer, size)


def tear_layers(layers: dict[str, np.ndarray], torn: np.ndarray) -> None:
    """Within the mask `torn`, leave nothing but the parts, which say so."""
    cv2.insertChannel(NOTHING + torn // 2, layers[PARTS], 0)
    for name in layers.keys() - {PARTS}:
        layers[name][torn > 127] = NOTHING
