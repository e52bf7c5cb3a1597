"""A painting and its guides, packed for the patch search at each size of a pyramid."""

import math
from collections.abc import Sequence

import cv2
import numpy as np

from ..parallel import spread
from ..simd import ROW_BYTES
from .patchmatch import FORBIDDEN, indices, pack

MAX_PATCH = 31


def halved(image: np.ndarray, level: int) -> np.ndarray:
    """(H, W, n) or (H, W), halved `level` times. An odd side is first made even."""
    for _ in range(level):
        height, width = image.shape[:2]
        if height % 2 or width % 2:
            image = np.pad(image, [(0, height % 2), (0, width % 2), (0, 0)][: image.ndim], "edge")
        size = (width + 1) // 2, (height + 1) // 2
        small = cv2.resize(image, size, interpolation=cv2.INTER_AREA)
        image = small.reshape(*size[::-1], *image.shape[2:])
    return image


def planes(image: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(image.reshape(*image.shape[:2], -1))


class Exemplar:
    def __init__(
        self,
        style: np.ndarray,
        guides: Sequence[np.ndarray],
        weights: Sequence[float],
        mask: np.ndarray | None = None,
        patch: int = 5,
    ) -> None:
        """All are uint8 of one size, the style with up to four channels.

        `weights` has the style's first, then one for each guide. Each is shared among its
        picture's channels. Patches come only from where `mask` holds.
        """
        if patch % 2 == 0 or not 3 <= patch <= MAX_PATCH:
            raise ValueError(f"A patch's side is odd, from 3 to {MAX_PATCH}.")
        self.images = [planes(image) for image in (style, *guides)]
        self.weights, self.mask, self.patch = weights, mask, patch
        self.height, self.width, self.colours = self.images[0].shape
        counts = [image.shape[2] for image in self.images]
        exact = np.repeat(np.divide(weights, counts), counts)
        self.channels, most = len(exact), max(exact.max(), 1e-9)
        # A difference times its weight must fit 16 bits, and a patch's sum 32.
        fitting = 2**31 / (patch * 255) ** 2 / max(exact.sum(), 1e-9)
        self.unit = max(1, min(128, int(fitting * most))) / most
        """What an error of one counts as in the kernels."""
        exact = exact * self.unit
        # A weight too small to round is applied by dimming its channel instead.
        whole = np.where(exact < 6, np.ceil(exact), np.rint(exact))
        gains = np.where(exact < 6, np.sqrt(exact / np.maximum(whole, 1)), 1)
        tables = np.rint(np.outer(gains, np.arange(256))).astype(np.uint8)
        self.tables = np.split(tables, np.cumsum(counts)[:-1])
        row = np.tile(whole.astype(np.int16), patch)
        self.row_weights = np.pad(row, (0, -len(row) % ROW_BYTES))
        self.source = self.packed(self.images)
        style = np.zeros((self.height, self.width, 4), np.uint8)
        cv2.mixChannels(self.images[:1], [style], [c // 2 for c in range(2 * self.colours)])
        self.words = self._padded(style, cv2.BORDER_REFLECT_101).view(np.uint32)[..., 0]
        self.allowed = np.ones((self.height, self.width), bool) if mask is None else mask > 127
        if not self.allowed.any():
            self.allowed = ~self.allowed if mask is None or not mask.any() else mask > 0
        barred = self._padded((~self.allowed).view(np.uint8), cv2.BORDER_CONSTANT)
        self.barred = barred * np.int32(FORBIDDEN)
        self._smaller: Exemplar | None = None

    def _padded(self, image: np.ndarray, border: int) -> np.ndarray:
        margin = self.patch // 2
        return cv2.copyMakeBorder(image, margin, margin, margin, margin, border, value=(1,))

    def packed(self, images: Sequence[np.ndarray | None]) -> np.ndarray:
        """A style and its guides side by side, padded, with slack after them in memory."""
        height, width = next(image for image in images if image is not None).shape[:2]
        shape = height + self.patch - 1, width + self.patch - 1, self.channels
        result = np.zeros(math.prod(shape) + ROW_BYTES, np.uint8)[:-ROW_BYTES].reshape(shape)
        first = 0
        for image, tables in zip(images, self.tables, strict=True):
            if image is not None:
                spread(pack, height * width, planes(image), tables, result, first)
            first += len(tables)
        return result

    def at(self, level: int) -> "Exemplar":
        """This, halved `level` times."""
        if level == 0:
            return self
        if self._smaller is None:
            style, *guides = (halved(image, 1) for image in self.images)
            mask = None if self.mask is None else halved(self.mask, 1)
            self._smaller = Exemplar(style, guides, self.weights, mask, self.patch)
        return self._smaller.at(level - 1)

    def matches_of(self, field: np.ndarray) -> np.ndarray:
        """An (h, w, 2) field of source positions, as indices of allowed padded pixels."""
        matches = indices(np.ascontiguousarray(field), self.width, self.height, self.patch // 2)
        if self.mask is not None and (wrong := self.barred.reshape(-1)[matches] > 0).any():
            choices = np.flatnonzero(self.barred == 0)
            matches[wrong] = np.random.default_rng(0).choice(choices, wrong.sum())
        return matches

    def field_of(self, matches: np.ndarray) -> np.ndarray:
        y = matches // self.words.shape[1]
        x = matches - y * self.words.shape[1]
        return cv2.merge([x.astype(np.int16), y.astype(np.int16)]) - np.int16(self.patch // 2)
