"""Which paint each of the camera's colours was given. It is all that can be learnt at once.

It stands in for the network, and says which paint no colour of the photo gives a reason for.
"""

from collections.abc import Iterable

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import shrink, size_of, within

LEVELS, FINE_LEVELS = 16, 32
"""Bins a channel: in which paint is counted, and between which it is then interpolated."""
PIXELS = 128 * 96
"""Of each keyframe."""
TAIL = 0.06
"""A bin's say in the next. Colours that the photo lacks get the paint of the nearest."""
STRAY_LEVELS = 30.0
"""Paint this far from its colour's usual paint counts a quarter, so a hat tints no wall."""
INVENTED_LEVELS, INVENTED_TIMES = 45, 4.0
"""Paint is invented if it strays by both so many levels and so many times the usual,"""
INVENTED_SIDE = 0.018
"""all over a square of this share of the picture's mean side. Pen lines are thinner."""


def _along_each_axis(matrix: np.ndarray, cube: np.ndarray) -> np.ndarray:
    """For (C, LEVELS ** 3). In one large product, OpenBLAS would set its threads spinning."""
    for _ in range(3):
        rows = cube.reshape(len(cube), LEVELS, LEVELS, -1).transpose(0, 2, 3, 1)
        cube = np.ascontiguousarray(rows) @ matrix.T
    return cube.reshape(len(cube), -1)


def _means(bins: np.ndarray, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(C, LEVELS ** 3) from (N, C) values."""
    columns = [weights, *(values.T * weights)]
    sums = np.array([np.bincount(bins, column, LEVELS**3) for column in columns])
    sums = _along_each_axis(TAIL ** np.abs(np.subtract.outer(*[np.arange(LEVELS)] * 2)), sums)
    return sums[1:] / (sums[0] + 1e-80)


class ColourTable:
    def __init__(self, keyframes: Iterable[Keyframe]) -> None:
        samples = []
        for key in keyframes:
            size = within(size_of(key.frame), PIXELS)
            pictures = (shrink(each, size) for each in (key.frame, key.painting, key.mask))
            samples.append(np.dstack([*pictures]).reshape(-1, 7))
        photo, paint, mask = np.hsplit(np.concatenate(samples), [3, 6])
        bins = (photo // (256 // LEVELS)) @ LEVELS ** np.arange(2, -1, -1)
        painted = (mask[:, 0] > 250).astype(float) + 1e-12 * mask[:, 0]
        colours = _means(bins, paint, painted)
        for _ in range(2):
            strays = np.square(paint - colours.T[bins]).sum(axis=1) / STRAY_LEVELS**2
            colours = _means(bins, paint, painted / (1 + strays) ** 2)
        coverage = 255.0 * (_means(bins, mask, np.ones(len(bins))) > 127)
        finer = cv2.resize(np.eye(LEVELS), (LEVELS, FINE_LEVELS))
        table = _along_each_axis(finer, np.vstack([colours, coverage]))
        self._words = table.T.round().astype(np.uint8, order="C").view(np.uint32).ravel()

    def paint(self, image: np.ndarray) -> np.ndarray:
        """RGBA from RGB. Alpha says whether such colours are painted at all."""
        red, green, blue = cv2.split(image // (256 // FINE_LEVELS))
        entries = (red * np.uint16(FINE_LEVELS) + green) * np.uint16(FINE_LEVELS) + blue
        entries = np.asarray(entries, np.uint16)
        return self._words.take(entries, mode="clip")[..., None].view(np.uint8)


def invented(key: Keyframe) -> np.ndarray:
    """A mask of the patches of paint that the photo gives no reason for, such as a hat."""
    usual = cv2.cvtColor(ColourTable([key]).paint(key.frame), cv2.COLOR_RGBA2RGB)
    strays = cv2.bitwise_and(
        np.maximum.reduce(cv2.split(cv2.absdiff(usual, key.painting))), key.mask
    )
    typical = np.median(strays[::4, ::4][key.mask[::4, ::4] > 0]) if key.mask[::4, ::4].any() else 0
    side = 2 * round(INVENTED_SIDE * key.mask.size**0.5 / 2) + 1
    far = (strays > max(INVENTED_LEVELS, INVENTED_TIMES * typical)).view(np.uint8) * np.uint8(255)
    patches = cv2.erode(far, np.ones((side, side), np.uint8))
    return cv2.dilate(patches, np.ones((2 * side + 1,) * 2, np.uint8))
