"""What keeps paint to a part of the photo: the sitter's outline, and the edges that stop a fill."""

from typing import TYPE_CHECKING

import cv2
import numpy as np

from ...brushes.filling import Photo
from ...media.errors import WetpaintError
from ...media.paintings.alpha import blend
from ...media.paintings.layers import Layer
from ...media.pictures.images import resize, size_of, within
from ...media.pictures.rects import Rect, covering, enlarged_rect

if TYPE_CHECKING:
    from ...tracking.mattes.stills import Sitters

PARTS_PIXELS = 480 * 270
NOBODY = "No person is seen on this keyframe: turn Only the person off."


def check_person(sitters: "Sitters") -> None:
    if not sitters.matte.any():
        raise WetpaintError(NOBODY)


def on_the_person(before: Layer, after: Layer, rect: Rect, sitters: "Sitters") -> Layer:
    """With only what has changed within their outline. The `rect` is of the frame."""
    there = covering(rect, size_of(sitters.frame), after.size)
    matte = enlarged_rect(sitters.matte, after.size, there)
    return before.written(there, blend(after.read(there), before.read(there), matte))


def photo_of(sitters: "Sitters") -> Photo:
    """Its parts are the room, and the sitters' hair, skin and clothes."""
    from ...tracking.sitters.outline import materials_of  # It is slow to load.

    frame = sitters.frame
    small = resize(frame, within(size_of(frame), PARTS_PIXELS))
    figure = resize(sitters.matte, size_of(small)) / np.float32(255)
    kinds = np.zeros(figure.shape, np.uint8)
    if faces := [face.points * small.shape[1] / frame.shape[1] for face in sitters.faces]:
        kinds = cv2.medianBlur(materials_of(small, figure, faces).argmax(axis=2).astype("u1"), 5)
    return Photo(frame, (kinds + np.uint8(1)) * (figure > 0.5))
