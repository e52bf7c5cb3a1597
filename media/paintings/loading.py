"""Making a keyframe of an artist's picture."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from ..pictures.images import read_with_alpha, resize, size_of, stacked, within
from ..pictures.named_layers import NamedLayer, read_layers
from .fitting import check_shape, trimmed_to
from .keyframes import COLOUR_GRAIN, FINEST_PIXELS, WORTH_KEEPING, Keyframe
from .layers import Layer, premultiplied, rescaled
from .pins import Pin, pin_named

UNTOUCHED_SHARE = 0.15
"""A file in which this much equals the frame was painted over the frame, and only in part."""
ONLY_THE_PHOTO = 0.999
"""With so much, it had nothing but the frame under its pinned layers."""


def _untouched(painting: np.ndarray, frame: np.ndarray) -> np.ndarray:
    same = (cv2.absdiff(painting, frame).max(axis=2) <= 2).astype(np.uint8)
    return cv2.morphologyEx(same, cv2.MORPH_OPEN, np.ones((5, 5), np.uint8)) > 0


def grain_of(fine: np.ndarray, painting: np.ndarray) -> np.ndarray | None:
    """What a `fine` version of a painting adds to it, if that is worth keeping."""
    if fine.shape[1] < WORTH_KEEPING * painting.shape[1]:
        return None
    step = 1 / COLOUR_GRAIN
    return cv2.addWeighted(fine, step, resize(painting, size_of(fine)), -step, 128)


def _layer_of(paint: np.ndarray, frame: np.ndarray) -> Layer:
    """From RGBA of the frame's shape."""
    pixels = trimmed_to(premultiplied(paint), frame)
    zoom = min(pixels.shape[1] / frame.shape[1], (FINEST_PIXELS / frame[..., 0].size) ** 0.5)
    blank = Layer(size_of(frame), max(1, int(np.ceil(zoom - WORTH_KEEPING + 1))))
    return Layer.of(rescaled(pixels, blank.size), blank.scale)


def _opaque(blank: Keyframe, image: np.ndarray) -> Keyframe:
    frame, image = blank.frame, trimmed_to(image, blank.frame)
    painting = np.ascontiguousarray(resize(image, size_of(frame)))
    zoom = min(np.divide(size_of(image), size_of(frame)))
    size = within((round(zoom * frame.shape[1]), round(zoom * len(frame))), FINEST_PIXELS)
    grain = grain_of(resize(image, size), painting)
    return replace(blank, painting=painting, mask=~blank.mask, grain=grain)


def keyframe_of(
    number: int, image: np.ndarray, alpha: np.ndarray, frame: np.ndarray, over_frame: bool = False
) -> Keyframe:
    """Thin paint lies over the frame, and a picture keeps its own finer detail.

    What is transparent is unpainted. So is what still shows the frame, if the picture is known to
    be painted `over_frame` or plainly is.
    """
    key = Keyframe(number, frame, frame, np.zeros(frame.shape[:2], np.uint8))
    if opaque := alpha.min() == 255:
        key = _opaque(key, image)
    else:
        fine = _layer_of(stacked(image, alpha), frame)
        key = key.with_fine_paint(fine, fine.whole)
    untouched = _untouched(key.painting, frame)
    if not (over_frame or UNTOUCHED_SHARE < untouched.mean() < 1):
        return key
    hidden, key = key.mask[untouched].any(), replace(key, mask=key.mask * ~untouched)
    if hidden and key.fine:
        kept = cv2.resize(key.mask, key.fine.size, interpolation=cv2.INTER_NEAREST)
        key = replace(key, fine=Layer.of(cv2.copyTo(key.fine.read(), kept), key.fine.scale))
    if hidden and (opaque or alpha.mean() > 254):  # Like screen paint, it has no paper under it.
        key = replace(key, beneath=stacked(np.full_like(frame, 255), key.mask))
    return key


def _pins_of(layers: list[NamedLayer], frame: np.ndarray) -> Mapping[str, Pin]:
    pins: dict[str, Pin] = {}
    for title, paint in layers:
        if (name := pin_named(title)) and (layer := _layer_of(paint, frame)).tiles:
            pins[name] = Pin(layer.over(pins[name].paint) if name in pins else layer)
    return pins


def read_keyframe(number: int, path: Path, frame: np.ndarray, over_frame: bool = False) -> Keyframe:
    image, alpha = read_with_alpha(path)
    check_shape(path, size_of(image), size_of(frame))
    layers = read_layers(path, lambda title: bool(pin_named(title)), image, alpha)
    key = keyframe_of(number, image, alpha, frame, over_frame)
    if layers and _untouched(key.painting, frame).mean() > ONLY_THE_PHOTO:
        key = Keyframe(number, frame, frame, np.zeros_like(key.mask))
    return replace(key, pins=_pins_of(layers, frame))
