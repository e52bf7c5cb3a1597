"""Saving a painting for other programs, at its own size."""

import functools
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.files import check_output
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.layers import Layer, laid_over, rescaled, straight
from ...media.paintings.pins import PINS
from ...media.pictures.images import Size, resize, size_of, write_channels
from ...media.pictures.openraster import write_openraster

SUFFIXES = ".png", ".ora"


def _own_size(key: Keyframe) -> Size:
    return max([key.finest_size, *(pin.paint.size for pin in key.pins.values())])


def _layers(key: Keyframe) -> Iterator[tuple[str, np.ndarray, bool]]:
    """From back to front, premultiplied."""
    size = _own_size(key)
    yield "Photo", cv2.cvtColor(resize(key.frame, size), cv2.COLOR_RGB2RGBA), False
    if key.fine and key.fine.size == size:
        yield "Painting", key.fine.read(), True
    else:
        yield "Painting", key.paint_in(Layer(size_of(key.frame), 1).whole, size)[0], True
    for name in (name for name in PINS if name in key.pins):
        yield name, rescaled(key.pins[name].paint.read(), size), key.pins[name].shown


def save_painting(key: Keyframe, path: Path, project: Path) -> None:
    """What is not painted is transparent."""
    if path.suffix.lower() not in SUFFIXES:
        raise WetpaintError(
            f"Cannot save a painting as {path.name}: end its name with .png or .ora."
        )
    if not (key.painted or key.pins):
        raise WetpaintError(f"Keyframe {key.number} has no paint yet: paint on it first.")
    check_output(path, [*project.glob("keyframes/*/*.png")])
    if path.suffix.lower() == ".ora":
        return write_openraster(path, ((n, straight(p), shown) for n, p, shown in _layers(key)))
    shown = [pixels for _, pixels, shown in _layers(key) if shown]
    write_channels(
        path, straight(functools.reduce(lambda under, each: laid_over(each, under), shown))
    )
