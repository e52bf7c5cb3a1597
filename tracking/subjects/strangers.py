"""Someone other than the painted sitter, laid out like the keyframe to be followed."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...synthesis.levels import box, ramp
from ...synthesis.masks import grown, shrunk, where
from ...synthesis.motion.fields import resized, spread
from ...synthesis.motion.flow import warp
from ...synthesis.motion.relief import agreement, relief
from ..scene import Scene
from .placing import KeyframeTokens

AGEING = 0.03
"""What a kept view of a part loses in worth at each look, so that new light is taken up."""


@dataclass(frozen=True, eq=False)
class Stranger:
    look: np.ndarray
    """What the camera should see of them, at the small size. The rest are at the grid's."""
    worth: np.ndarray
    """How much each part of the look is like the keyframe's photo."""
    outline: np.ndarray
    """From 0 to 1: the part of the painting that they have a place for."""
    gain: np.ndarray
    """(3,): their face's colour over the sitter's."""


def _outline(study: KeyframeTokens, figure: np.ndarray, back: np.ndarray) -> np.ndarray:
    lacking = where((warp(figure, back) < 0.5) & (study.mask > 0.5))
    lacking = grown(shrunk(lacking, 4), 2)
    # Paint that overshoots the silhouette goes with the part beside it.
    kept = spread(1 - lacking / np.float32(255), study.mask)
    return box(ramp(kept, 0.3, 0.6), 3)


def stranger_from(
    scene: Scene,
    study: KeyframeTokens,
    figure: np.ndarray,
    back: np.ndarray,
    before: Stranger | None,
) -> Stranger:
    """Of each part, the view most like the keyframe is kept: lips closed, no hand in the way."""
    key, size = study.scene, scene.small.shape[1::-1]
    look = warp(scene.small, resized(back, size))
    worth = box(box(agreement(key.relief, relief(cv2.resize(look, key.grid)).levels), 7), 7)
    outline = _outline(study, figure, back)
    if before:
        aged = before.worth - AGEING
        share = cv2.resize(box(ramp(worth - aged, -0.02, 0.02), 5), size)
        look, worth = cv2.blendLinear(look, before.look, share, 1 - share), np.maximum(worth, aged)
        outline = cv2.addWeighted(outline, 0.3, before.outline, 0.7, 0)
    ours, theirs = (box(cv2.resize(image, key.grid), 9) for image in (look, key.small))
    face = study.features[..., None] + 1e-6
    gain = (theirs * face).sum((0, 1)) / ((ours * face).sum((0, 1)) + 1e-3)
    return Stranger(look, worth, outline, 1 / gain)
