"""Masks that limit the effect to a region of each frame."""

import logging
from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property
from itertools import islice, repeat
from pathlib import Path

import cv2
import numpy as np

from ..errors import WetpaintError
from ..pictures.images import Size, read_samples, read_with_alpha, resize, size_of
from ..video.footage import open_footage
from ..video.frames import Footage, Stills
from .fitting import check_shape

MOST_LABELS = 32
"""A mask with no higher level counts its objects. As a strength, that would hardly show."""
WHITE = 200

log = logging.getLogger(__name__)


class Meaning(Enum):
    OPAQUE = auto()
    LABELLED = auto()
    COLOURED = auto()
    """For both, all but number 0 is inside."""
    WHITE = auto()


def _labels(file: Path, image: np.ndarray, indexed: bool) -> np.ndarray:
    """A palette of greys holds levels, unless the masks are known to be `indexed`."""
    samples = read_samples(file)
    return samples[0] if samples and (indexed or not samples[1]) else image.max(axis=2)


def _coloured(image: np.ndarray) -> bool:
    return bool(cv2.absdiff(image[..., :2].copy(), image[..., 1:].copy()).max() > MOST_LABELS)


class MaskFiles:
    """They all mean the same, though one alone may be all black or all opaque."""

    def __init__(self, files: list[Path]) -> None:
        self._files = files

    @cached_property
    def meaning(self) -> Meaning:
        peak, labelled, lightest = 0, False, 0
        for file in self._files:
            image, alpha = read_with_alpha(file)
            if alpha.min() < 128:
                return Meaning.OPAQUE
            lightest = max(lightest, image.max())
            if peak <= MOST_LABELS:
                peak = max(peak, _labels(file, image, False).max())
            if not labelled and _coloured(image):  # Trackers give each object a flat colour.
                labelled = len(np.unique(image[::2, ::2] @ (65536, 256, 1))) <= MOST_LABELS
        if labelled or 0 < peak <= MOST_LABELS:
            return Meaning.COLOURED if labelled else Meaning.LABELLED
        if lightest < WHITE:
            log.warning(
                "The masks, such as %s, hold no white, and only white is fully painted.",
                self._files[0],
            )
        return Meaning.WHITE

    def read(self, file: Path, size: Size) -> np.ndarray:
        image, alpha = read_with_alpha(file)
        check_shape(file, size_of(image), size)
        if self.meaning in (Meaning.LABELLED, Meaning.COLOURED):
            return resize(
                (_labels(file, image, self.meaning is Meaning.COLOURED) > 0) * np.uint8(255), size
            )
        return resize(alpha if self.meaning is Meaning.OPAQUE else image.max(axis=2), size)


def read_mask(path: Path, size: Size) -> np.ndarray:
    return MaskFiles([path]).read(path, size)


class Masks:
    """A mask for each frame: from one picture, a video, or a folder by number."""

    def __init__(self, path: Path, footage: Footage) -> None:
        self._masks, self._path, self._footage = open_footage(path), path, footage
        masks = self._masks
        check_shape(path, masks.size, footage.size)
        self._files = MaskFiles(masks.files if isinstance(masks, Stills) else [])
        # Folders that count from another number than the footage go by their order instead.
        in_order = len(masks) == len(footage) or not isinstance(masks, Stills)
        numbers = footage.numbers[: len(masks)] if in_order else masks.numbers
        self._places = {number: index for index, number in enumerate(numbers)}

    @cached_property
    def _counts_objects(self) -> bool:
        return all(matte.max() <= MOST_LABELS for matte in self._masks.mattes())

    def of(self, span: range) -> Iterator[np.ndarray]:
        """A missing mask is reported now, and not when its turn comes."""
        masks, numbers, size = self._masks, self._footage.numbers, self._footage.size
        if isinstance(masks, Stills) and len(masks) == 1:
            return repeat(self._files.read(masks.files[0], size))
        for index in span:
            if numbers[index] not in self._places:
                raise WetpaintError(
                    f"{self._path} has no mask for frame {numbers[index]}: add one."
                )
        if isinstance(masks, Stills):
            return (self._files.read(masks.files[self._places[numbers[i]]], size) for i in span)
        mattes = islice(masks.mattes(span.start), len(span))
        return (
            resize((m > 0) * np.uint8(255) if self._counts_objects else m, size) for m in mattes
        )


def masks_for(path: Path, footage: Footage, span: range) -> Iterator[np.ndarray]:
    return Masks(path, footage).of(span)
