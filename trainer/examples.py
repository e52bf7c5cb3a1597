"""A keyframe made ready for cutting crops from, with its auxiliary layers."""

from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, size_of
from ..synthesis.masks import disc
from ..unet.auxiliary import GAUSSIANS, painting_layer
from ..unet.colour_table import invented
from ..unet.gaussians import gaussian_layer
from ..unet.line_drawings import drawn_share
from ..unet.registration import LEAST_PAINTED, SOFTNESSES, bent, field_under, refined

PLAIN_INTEREST = 0.4
"""The share of the live network's crops that are drawn evenly."""
REPAINTED = 0.1
"""Until this share has changed, the photo lies under a painting as it did."""
BEND_AT = 80, 160, 260, 400, 600, 800
"""Steps after which the network is good enough for each round of matching the photo."""
PHOTO, PAINT, BARE, LEARNT = "photo", "paint", "bare", "learnt"
"""Besides the auxiliary layers: the frame, RGBA paint, the mask of `Example.bare`, and the mask of
the paint whose colours are learnt."""


@dataclass(eq=False)
class Example:
    """All but `pixels` are grids with one value for each cell."""

    keyframe: Keyframe
    pixels: np.ndarray
    """(H, W, 7): frame, painting, mask."""
    working_size: Size
    painted: np.ndarray
    fresh: np.ndarray
    colour: np.ndarray
    bare: np.ndarray
    """1 where the artist's leaving the cell unpainted should be learnt."""
    live: bool
    """Whether it is for the live engine, which carries all that the photo does not explain."""
    repainted: float = 0.0
    """The share of it that has changed since the photo was matched to it."""
    _layers: dict[tuple[str, int], np.ndarray] = field(default_factory=dict)
    _field: np.ndarray | None = None
    """It bends the photo on to the painting."""
    age: int = 0
    """Steps since the photo was first matched to it."""
    _rounds: int = 0

    def match_photo(self, old: "Example | None", changed: float) -> None:
        """As for the last revision, unless too large a share has `changed` since."""
        if not (old and old.repainted + changed < REPAINTED):
            self._field = field_under(self.keyframe) if self.live else None
        else:
            self._field, self.age, self._rounds = old._field, old.age, old._rounds
            self.repainted = old.repainted + changed
            self._layers = {
                key: each for key, each in old._layers.items() if key[0] in (PHOTO, GAUSSIANS)
            }

    @property
    def due_to_bend(self) -> bool:
        enough = self.live and self.keyframe.painted_share > LEAST_PAINTED
        return enough and self._rounds < len(BEND_AT) and self.age >= BEND_AT[self._rounds]

    def bend(self, foreseen: np.ndarray) -> None:
        """Match the photo again, by what the network makes of it."""
        key = self.keyframe
        height, width = key.mask.shape
        foreseen = foreseen[:height, :width]
        painting = cv2.copyTo(key.painting, key.mask, foreseen.copy())
        softness = SOFTNESSES[min(self._rounds, len(SOFTNESSES) - 1)]
        self._field = refined(self._field, painting, foreseen, softness)
        self._rounds += 1
        self._layers = {name: layer for name, layer in self._layers.items() if name[0] != PHOTO}

    @cached_property
    def drawn(self) -> float:
        """From 0 for a painting to 1 for a line drawing. Only the live network tells them apart."""
        return drawn_share(self.keyframe) if self.live else 0.0

    @cached_property
    def interest(self) -> np.ndarray | float:
        """Around 1. The live network spends its few steps on eyes and edges, and not on walls."""
        if not self.live:
            return 1.0
        cells = (
            cv2.resize(
                self.pixels[..., n : n + 3], size_of(self.painted), interpolation=cv2.INTER_AREA
            )
            for n in (0, 3)
        )
        photo, paint = (
            cv2.morphologyEx(each, cv2.MORPH_GRADIENT, disc(1)).mean(axis=2) for each in cells
        )
        contrast = photo * paint + 1
        return PLAIN_INTEREST + (1 - PLAIN_INTEREST) * contrast / contrast.mean()

    def leave_bare(self, cells: np.ndarray) -> None:
        self.bare = cells
        self._layers = {key: layer for key, layer in self._layers.items() if key[0] != BARE}

    def _padded(self, image: np.ndarray) -> np.ndarray:
        right, below = np.subtract(size_of(self.pixels), size_of(image)).tolist()
        return cv2.copyMakeBorder(image, 0, below, 0, right, cv2.BORDER_REPLICATE)

    def _drawn(self, name: str) -> np.ndarray:
        key, size = self.keyframe, size_of(self.pixels)
        if name == PHOTO:  # An arm that was painted beside its print would teach it to blur.
            return self._padded(bent(key.frame, self._field))
        if name == PAINT:
            return np.ascontiguousarray(self.pixels[..., 3:])
        if name == LEARNT:  # Or it would paint a hat on anything like the wall behind that.
            return self._padded(key.mask & ~invented(key) if self.live else key.mask)
        if name == BARE:
            return cv2.resize(self.bare * np.uint8(255), size)
        if name == GAUSSIANS:
            return gaussian_layer(self.keyframe.number, self.working_size, size)
        paint, mask = self.pixels[..., 3:6].copy(), self.pixels[..., 6].copy()
        return painting_layer(paint, mask, self.working_size, size)

    def layer(self, name: str, shrink: int = 1) -> np.ndarray:
        """At one over `shrink` of the size. It is drawn when first needed."""
        if (name, shrink) not in self._layers:
            whole = self._drawn(name) if shrink == 1 else self.layer(name)
            self._layers[name, shrink] = cv2.resize(whole, None, fx=1 / shrink, fy=1 / shrink)
        return self._layers[name, shrink]
