"""What a painter sees of a keyframe while they paint it on a screen."""

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.paintings.layers import Part, canvas_scale, laid_over, rescaled
from ...media.paintings.pins import PINS
from ...media.pictures.images import size_of
from ...synthesis.motion.parts import enlarged_part, part_at, whole_of

ON_PAPER = 0.8
"""How far the photo is faded to white, where bare paper is to stay paper."""


def canvas_picture(
    key: Keyframe,
    part: Part | None = None,
    scale: int = 0,
    paper: bool = False,
    photo: float = 0.0,
) -> np.ndarray:
    """A part of the frame under its paint and its pinned layers, just as the live picture has them.

    By default it is at the size at which brushes paint. `photo` is how far that is faded in on top.
    """
    own, part = size_of(key.frame), part or whole_of(key.mask)
    scale = scale or canvas_scale(own)
    size = scale * own[0], scale * own[1]
    picture = plain = enlarged_part(key.frame, size, part_at(part, own, size))
    if paper:
        picture = cv2.addWeighted(picture, 1 - ON_PAPER, picture, 0, 255 * ON_PAPER)
    if key.painted and not key.fine:
        picture = laid_over(key.paint_in(part, size)[0], picture)
    pins = (key.pins[name].paint for name in PINS if name in key.pins and key.pins[name].shown)
    for layer in filter(None, [key.fine, *pins]):
        picture = laid_over(rescaled(layer.read(part), size_of(picture)), picture)
    return cv2.addWeighted(picture, 1 - photo, plain, photo, 0) if photo else picture
