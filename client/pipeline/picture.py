"""One frame of the live picture, and the layouts in which it is recorded."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from ...media.pictures.images import resize, size_of
from ...media.pictures.pixels import Pixels
from .feed import Frame

if TYPE_CHECKING:
    from ...tracking.overlay import Tracking

Layout = Literal["plain", "side-by-side", "portrait"]


@dataclass(frozen=True, eq=False)
class Picture(Pixels):
    frame: Frame
    revision: int | None
    """The newest painting revision that it shows. None while it is plain video."""
    uncovered: np.ndarray | None = None
    detail: float = 1.0
    """From 0 to 1: how far the working size was lowered to keep up. At 1 it was not."""
    tracking: "Tracking | None" = None

    def laid_out(self, layout: Layout, alpha: bool = False) -> np.ndarray:
        """RGB, or with `alpha` RGBA."""
        image = self.rgba if alpha else self.image
        if layout == "side-by-side":
            plain = Pixels(resize(self.frame.image, size_of(image)))
            return np.hstack([plain.rgba if alpha else plain.image, image])
        height, width = image.shape[:2]
        spare = max(0, width - max(2, height * 9 // 16)) if layout == "portrait" else 0
        return image[:, spare // 2 : width - (spare - spare // 2)]
