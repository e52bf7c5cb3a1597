"""One frame of the live picture."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...media.pictures.pixels import Pixels
from .feed import Frame

if TYPE_CHECKING:
    from ...tracking.overlay import Tracking


@dataclass(frozen=True, eq=False)
class Picture(Pixels):
    frame: Frame
    revision: int | None
    """The newest painting revision that it shows. None while it is plain video."""
    uncovered: np.ndarray | None = None
    detail: float = 1.0
    """From 0 to 1: how far the working size was lowered to keep up. At 1 it was not."""
    tracking: "Tracking | None" = None
