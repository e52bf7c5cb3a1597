"""Back projection: the engines see the sitter before the painted room, and not the real one.

A painter may leave a dark shelf out and draw dark hair. No network can learn both from one photo.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import cv2
import numpy as np

from ..pictures.images import resize, size_of
from .document import ROOM, SITTER, Document
from .layers import Layer


@dataclass(frozen=True, eq=False)
class Projection:
    room: np.ndarray
    """RGB: the painted room with nobody in it."""
    photo: np.ndarray
    """The keyframe's sitter before that."""


_made = WeakKeyDictionary[Layer, Projection]()
"""A photo that is made anew counts as another one, and would be analysed anew."""


def before(room: np.ndarray, frame: np.ndarray, matte: np.ndarray) -> np.ndarray:
    """The people of a frame, by a uint8 matte of any size."""
    size = size_of(frame)
    _, people = cv2.threshold(cv2.resize(matte, size), 127, 255, cv2.THRESH_BINARY)
    return cv2.copyTo(frame, people, resize(room, size).copy())


def projection_of(frame: np.ndarray, document: Document) -> Projection | None:
    if (layer := document.layers.get(ROOM)) is None:
        return None
    if layer not in _made:
        room = resize(cv2.cvtColor(layer.read(), cv2.COLOR_RGBA2RGB), size_of(frame))
        matte = cv2.extractChannel(document.layer(SITTER).read(), 3)
        _made.setdefault(layer, Projection(room, before(room, frame, matte)))
    return _made[layer]
