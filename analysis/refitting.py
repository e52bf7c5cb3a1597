"""A keyframe from another camera, made to fit this one's frames. Nothing in it is stretched."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.key_files import at_size
from ..media.paintings.keyframes import Keyframe
from ..media.paintings.layers import Layer
from ..media.pictures.images import Size, resize, size_of
from ..synthesis.masks import grown, where
from ..synthesis.strokes.inpainting import inpaint
from ..tracking.mattes.stills import matte_in
from .pieces.guides import guide_size

SAME_SHAPE = 0.02
"""A picture that would be stretched by less than this share is only resized."""
MOST_CRISPING = 0.5
"""Of an unsharp mask. Any more draws halos."""
PIECE = 0.1
CLEARANCE = 0.06
"""In the picture's height: the pieces that widen its room, and how far from the sitter they lie."""


class _Fit(NamedTuple):
    photo: np.ndarray
    finished: bool
    """Of the keyframe that it was made for."""
    own: Size
    left: int
    """That keyframe's size and place in the new frame."""
    frame: np.ndarray
    sides: np.ndarray | None
    """What is painted beside it, at the new frame's size."""


def _pasted(picture: np.ndarray, ground: np.ndarray, left: int) -> np.ndarray:
    """They have the same height."""
    start = max(left, 0)
    stop = min(left + picture.shape[1], ground.shape[1])
    ground[:, start:stop] = picture[:, start - left : stop - left]
    return ground


def _widened(picture: np.ndarray, room: np.ndarray, left: int, size: Size) -> np.ndarray:
    """The room is mirrored, with nobody in it."""
    pixels = cv2.cvtColor(picture, cv2.COLOR_RGB2RGBA)
    empty = cv2.cvtColor(inpaint(pixels, room, ~room, PIECE * size[1]), cv2.COLOR_RGBA2RGB)
    right = size[0] - left - picture.shape[1]
    return _pasted(picture, cv2.copyMakeBorder(empty, 0, 0, left, right, cv2.BORDER_REFLECT), left)


def same_shape(key: Keyframe, size: Size) -> bool:
    width, height = size_of(key.frame)
    return abs(width * size[1] / height / size[0] - 1) < SAME_SHAPE


def _fit(key: Keyframe, size: Size) -> _Fit:
    width, height = size_of(key.frame)
    own = max(1, round(width * size[1] / height)), size[1]
    own = size if same_shape(key, size) else own
    sized = key.resized(own)
    if own == size:
        return _Fit(key.frame, key.finished, own, 0, sized.frame, None)
    people = where(cv2.resize(matte_in(key.frame), own) > 127)
    if own[0] > size[0]:
        top = people[: size[1] // 2]
        middle = np.nonzero(top)[1].mean() if top.any() else own[0] / 2
        left = int(np.clip(size[0] / 2 - middle, size[0] - own[0], 0))
        frame = np.ascontiguousarray(sized.frame[:, -left : size[0] - left])
        return _Fit(key.frame, key.finished, own, left, frame, None)
    left = (size[0] - own[0]) // 2
    people |= where(cv2.resize(matte_in(key.composite()), own) > 127)
    room = ~grown(people, CLEARANCE * size[1])
    room = room if room.any() else ~people | np.uint8(255) * people.all()
    sides = _widened(sized.painting, room, left, size) if key.finished else None
    return _Fit(key.frame, key.finished, own, left, _widened(sized.frame, room, left, size), sides)


def _layer(layer: Layer, fit: _Fit, sides: np.ndarray | None = None) -> Layer:
    zoom = layer.size[1] / fit.own[1]
    size = round(zoom * fit.frame.shape[1]), layer.size[1]
    ground = np.zeros((*size[::-1], 4), np.uint8)
    if sides is not None:
        ground = cv2.cvtColor(resize(sides, size), cv2.COLOR_RGB2RGBA)
    return Layer.of(_pasted(layer.read(), ground, round(zoom * fit.left)))


def _crisped(painting: np.ndarray, zoom: float) -> np.ndarray:
    """Enlarged hatching would be a soft grey."""
    if zoom <= 1:
        return painting
    amount = min(zoom - 1, MOST_CRISPING)
    return cv2.addWeighted(
        painting, 1 + amount, cv2.GaussianBlur(painting, (0, 0), zoom), -amount, 0
    )


def _refitted(key: Keyframe, fit: _Fit) -> Keyframe:
    sized = at_size(key, fit.own)
    zoom = fit.own[0] / key.finest_size[0]
    beside = np.full(fit.frame.shape[:2], 0 if fit.sides is None else 255, np.uint8)
    sides = fit.frame if fit.sides is None else fit.sides
    return Keyframe(
        key.number,
        fit.frame,
        _pasted(_crisped(sized.painting, zoom), sides.copy(), fit.left),
        _pasted(sized.mask, beside.copy(), fit.left),
        key.revision,
        opacity=None if sized.opacity is None else _pasted(sized.opacity, beside, fit.left),
        pins={name: replace(pin, paint=_layer(pin.paint, fit)) for name, pin in key.pins.items()},
        fine=sized.fine and _layer(sized.fine, fit, fit.sides),
    )


def suits(key: Keyframe, size: Size) -> bool:
    return guide_size(size_of(key.frame)) == guide_size(size)


class Refitting:
    """It keeps its full height. Its room is made wider, or cut down around the sitter."""

    def __init__(self) -> None:
        self._made: dict[int, tuple[Keyframe, _Fit, Keyframe]] = {}

    def _one(self, key: Keyframe, size: Size) -> tuple[Keyframe, _Fit, Keyframe]:
        given, fit, made = self._made.get(key.number, (None, None, None))
        same = fit and fit.photo is key.frame and fit.finished == key.finished
        if not (fit and same and size_of(fit.frame) == size):
            fit, made = _fit(key, size), None
        return key, fit, made if made and given is key else _refitted(key, fit)

    def __call__(self, keyframes: Mapping[int, Keyframe], size: Size) -> Mapping[int, Keyframe]:
        unsuited = (key for key in keyframes.values() if not suits(key, size))
        self._made = {key.number: self._one(key, size) for key in unsuited}
        return {**keyframes, **{number: each[2] for number, each in self._made.items()}}
