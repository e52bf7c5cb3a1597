"""What a painter sees of a keyframe while they paint it on a screen."""

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...synthesis.strokes.blending import over

FADE = 0.45
"""How far the photo is faded to white, so that it can be told from paint."""


def on_faded_photo(keyframe: Keyframe, part: tuple[slice, slice] = np.s_[:, :]) -> np.ndarray:
    frame, mask = keyframe.frame[part], keyframe.mask[part]
    picture = cv2.addWeighted(frame, 1 - FADE, frame, 0, 255 * FADE)
    soft = cv2.min(cv2.GaussianBlur(mask, (3, 3), 0.6), mask)
    over(picture, np.ascontiguousarray(keyframe.painting[part]), soft)
    return picture
