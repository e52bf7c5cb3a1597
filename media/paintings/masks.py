"""Masks that limit the effect to a region of each frame."""

from collections.abc import Iterator
from itertools import islice, repeat
from pathlib import Path

import cv2
import numpy as np

from ..errors import WetpaintError
from ..pictures.images import resize, size_of
from ..video.footage import Footage, Stills, open_footage
from .fitting import check_shape
from .keyframes import read_mask


def masks_for(path: Path, footage: Footage, span: range) -> Iterator[np.ndarray]:
    """A mask for each frame of the span: from one picture, a video, or a folder by number.

    A missing mask is reported now, and not when its turn comes.
    """
    masks, size = open_footage(path), footage.size
    check_shape(path, masks.size, size)
    if isinstance(masks, Stills) and len(masks) == 1:
        return repeat(read_mask(masks.files[0], size))
    # Folders that count from another number than the footage go by their order instead.
    in_order = len(masks) == len(footage) or not isinstance(masks, Stills)
    places = {
        n: i for i, n in enumerate(footage.numbers[: len(masks)] if in_order else masks.numbers)
    }
    for index in span:
        if footage.numbers[index] not in places:
            raise WetpaintError(f"{path} has no mask for frame {footage.numbers[index]}: add one.")
    if isinstance(masks, Stills):
        return (read_mask(masks.files[places[footage.numbers[i]]], size) for i in span)
    return (resize(matte, size) for matte in islice(masks.mattes(span.start), len(span)))


def blend(inside: np.ndarray, outside: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """At the size of what is `inside`."""
    outside, mask = (resize(each, size_of(inside)) for each in (outside, mask))
    share = mask * np.float32(1 / 255)
    return cv2.blendLinear(inside, outside, share, 1 - share)
