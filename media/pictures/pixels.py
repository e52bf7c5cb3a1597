"""A picture that stays in the form in which it was drawn, until someone asks for another."""

from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np


@dataclass(frozen=True, eq=False)
class Pixels:
    pixels: np.ndarray
    """RGB, and perhaps a fourth channel that means nothing. Windows accept both."""
    clear: bool = field(default=False, kw_only=True)
    """Whether that is alpha after all. The colours have then been multiplied by it."""

    @cached_property
    def image(self) -> np.ndarray:
        """RGB. What is clear is black."""
        if self.pixels.shape[2] == 3:
            return self.pixels
        return cv2.cvtColor(self.pixels, cv2.COLOR_RGBA2RGB)

    @cached_property
    def rgba(self) -> np.ndarray:
        """With straight alpha, as files have it."""
        if self.clear:
            return cv2.cvtColor(self.pixels, cv2.COLOR_mRGBA2RGBA)
        return cv2.cvtColor(self.image, cv2.COLOR_RGB2RGBA)

    @property
    def channels(self) -> np.ndarray:
        """RGB, or RGBA if any of it may be clear."""
        return self.rgba if self.clear else self.image
