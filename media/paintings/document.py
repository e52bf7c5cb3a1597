"""One keyframe's painting: named layers of tiles. All else that shows paint is made from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from ..pictures.images import Size, size_of
from .alpha import cut_out, laid_over, rescaled
from .layers import Layer
from .pins import PINS, Pin

PAINT = "paint"
"""All that is not pinned, at the painting's own size."""
PROXY = "proxy"
"""The same at the frame's size, so that a project opens without reading the paint."""
COAT = "first coat"
"""As it was laid. Whatever differs from it is the painter's own."""
ROOM = "room"
SITTER = "sitter"
"""For back projection: the painted room with nobody in it, and the photo's matte."""
BENEATH = "beneath"
"""Where paint was laid on a screen, what the sheet showed there. Bare paper is white."""
MASKED = "masked"
"""Opaque where the painting is not to be used."""

FAINTEST = 6
"""Levels of alpha. Thinner paint is none."""
HALF = 125
"""Of a mask. At exactly half, rounding would tell a crop from the whole."""
LEAST_SCALE = 2
LEAST_WIDTH = 1920
"""On a bare frame, a brush paints at so many times its size, and at least so wide."""
FINE_ENOUGH = 1.5
"""Paint of the least width keeps its own size under a brush if it is so much finer than its frame.
Enlarging it would add little, and resample all of the artist's pixels."""


def canvas_scale(frame: Size) -> int:
    return max(LEAST_SCALE, -(-LEAST_WIDTH // frame[0]))


def canvas_size(frame: Size) -> Size:
    return canvas_scale(frame) * frame[0], canvas_scale(frame) * frame[1]


def mask_at(mask: np.ndarray, size: Size) -> np.ndarray:
    return cv2.threshold(rescaled(mask, size), HALF, 255, cv2.THRESH_BINARY)[1]


def on_frame(pixels: np.ndarray, frame: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Paint as it looks over its frame, and the mask of where it lies."""
    mask = cv2.threshold(cv2.extractChannel(pixels, 3), FAINTEST, 255, cv2.THRESH_BINARY)[1]
    return cv2.copyTo(laid_over(pixels, frame), mask, frame.copy()), mask


@dataclass(frozen=True, eq=False)
class Document:
    frame_size: Size
    layers: Mapping[str, Layer] = field(default_factory=dict)
    """By the names above, and those of the pins."""
    hidden: frozenset[str] = frozenset()
    clarity: float = 0.0
    """How well its sheet was seen, if it was read from one view."""

    @classmethod
    def of(
        cls, painting: np.ndarray, mask: np.ndarray, fine: np.ndarray | None = None
    ) -> "Document":
        """Of opaque paint within a mask. `fine` is the same painting at a larger size."""
        paint = proxy = Layer.of(cut_out(painting, mask))
        if fine is not None:
            paint = Layer.of(cut_out(fine, mask_at(mask, size_of(fine))))
        return cls(proxy.size, {PAINT: paint, PROXY: proxy})

    def layer(self, name: str) -> Layer:
        return self.layers.get(name) or Layer(self.frame_size)

    def with_layers(self, layers: Mapping[str, Layer | None]) -> "Document":
        """None takes a layer away. It is this very document if nothing changes."""
        if all(self.layers.get(name) is layer for name, layer in layers.items()):
            return self
        kept = {name: layer for name, layer in {**self.layers, **layers}.items() if layer}
        return replace(self, layers=kept, hidden=self.hidden.intersection(kept))

    def showing(self, name: str, shown: bool) -> "Document":
        hidden = self.hidden - {name} if shown else self.hidden | {name}
        return self if hidden == self.hidden else replace(self, hidden=hidden)

    def repainted(self, other: "Document") -> "Document":
        """With another's paint. Its own mask stays, and pins that the other lacks."""
        names = self.layers.keys() & {MASKED, *PINS} - other.layers.keys()
        kept = other.with_layers({name: self.layers[name] for name in names})
        return replace(kept, hidden=other.hidden | (self.hidden & names))

    def canvas(self, name: str) -> Layer:
        """A layer at the size at which a brush paints on it."""
        layer = self.layer(name)
        fine = layer.size[0] >= max(LEAST_WIDTH, FINE_ENOUGH * self.frame_size[0])
        return layer if fine else layer.resized(canvas_size(self.frame_size))

    @property
    def pins(self) -> dict[str, Pin]:
        """From back to front."""
        names = (name for name in PINS if not self.layer(name).empty)
        return {name: Pin(self.layers[name], name not in self.hidden) for name in names}

    @property
    def size(self) -> Size:
        """That of its finest layer."""
        return max(self.layer(name).size for name in (PAINT, *PINS))

    @property
    def region(self) -> np.ndarray | None:
        """255 where the painting is to be used. None means everywhere."""
        if (masked := self.layer(MASKED)).empty:
            return None
        return cv2.bitwise_not(cv2.extractChannel(masked.read(), 3))

    def with_region(self, region: np.ndarray | None) -> "Document":
        if region is None:
            return self.with_layers({MASKED: None})
        old = self.layer(MASKED)
        outside = cv2.compare(region, np.array(128), cv2.CMP_LT)
        return self.with_layers({MASKED: old.written(old.whole, cv2.merge([outside] * 4))})
