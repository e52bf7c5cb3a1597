"""Finding whether a painting treats its room unlike its sitter, and so needs back projection."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from ..media.paintings.document import ROOM, SITTER, Document
from ..media.paintings.keyframes import Keyframe
from ..media.paintings.layers import Layer
from ..media.paintings.projection import projection_of
from ..media.pictures.images import resize, size_of, within
from ..synthesis.masks import grown, shrunk, square, where
from ..synthesis.motion.flow import grey
from ..synthesis.strokes.inpainting import diffused
from ..tracking.mattes.stills import matte_in
from ..unet.line_drawings import drawn_share

PIXELS = 640 * 360
CLEARANCE = 0.07
"""In the picture's mean side: how far a sitter's paint may stray."""
TONES = 6
UNLIKE = 35
"""Levels. Alike tones of the photo are painted so differently, on the sitter and in the room."""
LEAST_SHARE = 0.03
"""Of either. A tone that is rarer there says nothing."""
EDGE_LEVELS = 25
CLUTTERED = 0.015
"""The share of a room that lies on such edges. A network leaves a plainer one out by itself."""


def _is_apart(photo: np.ndarray, paint: np.ndarray, sitter: np.ndarray, room: np.ndarray) -> bool:
    tones = grey(photo)
    gaps = cv2.blur(grey(paint), (5, 5)).astype(np.float32) - tones
    for tone in range(TONES):
        alike = tones // (256 / TONES) == tone
        parts = [gaps[alike & part] for part in (sitter, room)]
        shares = [len(each) / part.sum() for each, part in zip(parts, (sitter, room), strict=True)]
        if min(shares) > LEAST_SHARE and abs(np.median(parts[0]) - np.median(parts[1])) > UNLIKE:
            return True
    return False


def _is_cluttered(photo: np.ndarray, room: np.ndarray) -> bool:
    edges = cv2.morphologyEx(grey(photo), cv2.MORPH_GRADIENT, square(5)) > EDGE_LEVELS
    return bool(edges[room].mean() > CLUTTERED)


def room_layers(
    key: Keyframe, matte_of: Callable[[], np.ndarray], coated: bool = False, wanted: bool = False
) -> dict[str, Layer | None]:
    """For its document. They are None unless it needs them, or they are `wanted`.

    Only a line drawing or one that is `coated` can. Any other may have invented its sitter too.
    """
    none: dict[str, Layer | None] = {ROOM: None, SITTER: None}
    if not (key.finished and (coated or drawn_share(key) == 1)):
        return none
    size = within(size_of(key.frame), PIXELS)
    matte, photo, paint = (resize(each, size) for each in (matte_of(), key.frame, key.painting))
    people = where(matte > 127)
    hidden = grown(people, CLEARANCE * np.sqrt(matte.size))
    sitter = shrunk(people, 3) > 0
    room = hidden == 0
    if not (sitter.any() and room.any()):
        return none
    apart = _is_apart(photo, paint, sitter, room) and (coated or _is_cluttered(photo, room))
    if not (wanted or apart):
        return none
    empty = cv2.cvtColor(diffused(paint, ~hidden, hidden, 8), cv2.COLOR_RGB2RGBA)
    return {ROOM: Layer.of(empty), SITTER: Layer.of(cv2.merge([matte] * 4))}


def with_projection(key: Keyframe) -> Keyframe:
    """For one that has no document."""
    if key.projection:
        return key
    layers = room_layers(key, lambda: matte_in(key.frame))
    projection = projection_of(key.frame, Document(size_of(key.frame)).with_layers(layers))
    return replace(key, projection=projection) if projection else key
