"""What a painter sees of a keyframe while they paint it on a screen."""

from typing import TYPE_CHECKING

import cv2
import numpy as np

from ...media.paintings.alpha import faded, laid_over
from ...media.paintings.document import PAINT, PROXY, Document, canvas_scale
from ...media.paintings.pins import WALL
from ...media.pictures.rects import Rect, enlarged_rect, rect_at, whole_of

if TYPE_CHECKING:
    from ...tracking.mattes.stills import Sitters

ON_PAPER = 0.8
"""How far the photo is faded to white, where bare paper is to stay paper."""


def canvas_picture(
    frame: np.ndarray,
    document: Document,
    rect: Rect | None = None,
    scale: int = 0,
    paper: bool = False,
    photo: float = 0.0,
    sitters: "Sitters | None" = None,
) -> np.ndarray:
    """A part of the frame under its paint and its pinned layers, just as the live picture has them.

    By default it is at the size at which brushes paint. `photo` is how far that is faded in on top.
    The `sitters` stand before what is pinned to the wall.
    """
    own = document.frame_size
    scale = scale or canvas_scale(own)
    size = scale * own[0], scale * own[1]
    there = rect_at(rect or whole_of(frame), own, size)
    picture = plain = enlarged_rect(frame, size, there)
    if paper:
        picture = cv2.addWeighted(picture, 1 - ON_PAPER, picture, 0, 255 * ON_PAPER)
    pins = {name: pin.paint for name, pin in document.pins.items() if pin.shown}
    for name, layer in ({PAINT: document.layer(PAINT if scale > 1 else PROXY)} | pins).items():
        if not layer.empty:
            paint = layer.sampled(size, there)
            if name == WALL and sitters:
                paint = faded(paint, ~enlarged_rect(sitters.matte, size, there))
            picture = laid_over(paint, picture)
    return cv2.addWeighted(picture, 1 - photo, plain, photo, 0) if photo else picture
