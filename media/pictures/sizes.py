"""The size that a user asks a picture to be drawn at."""

import re

import cv2
import numpy as np

from ..errors import WetpaintError
from .images import Size, resize, size_of

LARGEST, SMALLEST_SIDE = (3840, 2160), 64


def size_named(text: str) -> Size:
    """From WxH. Upright sizes are allowed too."""
    if not (found := re.fullmatch(r"\s*([0-9]{1,6})\s*[xX\u00d7]\s*([0-9]{1,6})\s*", text)):
        raise WetpaintError(f'"{text}" is no size: write it like 1920x1080.')
    size = int(found[1]), int(found[2])
    if max(size) > LARGEST[0] or min(size) > LARGEST[1] or min(size) < SMALLEST_SIDE:
        raise WetpaintError(
            f"A picture cannot be {text}: choose a size from {SMALLEST_SIDE}x{SMALLEST_SIDE} "
            f"to {LARGEST[0]}x{LARGEST[1]}."
        )
    return size


def fitted(shape: Size, box: Size) -> Size:
    """The largest size of this shape within the box. A gap of under 1% is closed."""
    zoom = min(box[0] / shape[0], box[1] / shape[1])
    width, height = (
        room if zoom * side > 0.99 * room else max(2, 2 * round(zoom * side / 2))
        for side, room in zip(shape, box, strict=True)
    )
    return width, height


def letterboxed(image: np.ndarray, box: Size) -> np.ndarray:
    """In the middle of the box, with bars that are black, or clear if it has alpha."""
    if size_of(image) == box:
        return image
    image = resize(image, size := fitted(size_of(image), box))
    across, down = box[0] - size[0], box[1] - size[1]
    bars = down // 2, down - down // 2, across // 2, across - across // 2
    return cv2.copyMakeBorder(image, *bars, cv2.BORDER_CONSTANT, value=(0, 0, 0, 0))
