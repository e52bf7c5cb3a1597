"""A picture that stays in the form in which it was drawn, until someone asks for another."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np


@dataclass(frozen=True, eq=False)
class Pixels:
    pixels: np.ndarray
    """RGB, and perhaps a fourth channel that means nothing. Windows accept both."""

    @cached_property
    def image(self) -> np.ndarray:
        """RGB."""
        if self.pixels.shape[2] == 3:
            return self.pixels
        return cv2.cvtColor(self.pixels, cv2.COLOR_RGBA2RGB)
