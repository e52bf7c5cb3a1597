"""The picture that chunks are searched by and corrected towards."""

import cv2
import numpy as np

from ...media.pictures.images import size_of, within
from ...synthesis.motion.flow import grey
from ...synthesis.motion.temporal import MEMORY, bilateral_mean
from ..style import Style
from .palette import Palette

NETWORK_SHARE, NETWORK_PIXELS = 0.56, 320 * 180
"""The network only gives the colours, for which this much of the small frame is enough."""
LINE_BLUR = 1.6
FAINTEST_LINE, STRONGEST_LINE = 1.5, 14.0
LINE_RESPONSE = np.arange(256) - 128.0
LINE_RESPONSE = np.sign(LINE_RESPONSE) * (abs(LINE_RESPONSE) - FAINTEST_LINE).clip(
    0, STRONGEST_LINE
)


def with_lines(colours: np.ndarray, calm: np.ndarray, ink: float) -> np.ndarray:
    """Add the scene's fine lines, which a briefly trained network blurs: eyes, lips, fingers."""
    sharp = grey(calm)
    lines = cv2.addWeighted(sharp, 1, cv2.GaussianBlur(sharp, (7, 7), LINE_BLUR), -1, 128)
    lines = cv2.LUT(lines, (128.5 + ink * LINE_RESPONSE).astype(np.uint8))
    return cv2.addWeighted(colours, 1, cv2.cvtColor(lines, cv2.COLOR_GRAY2RGB), 1, -128)


class Guide:
    def __init__(self) -> None:
        self._palette: tuple[list[object], Palette] | None = None
        self._last: np.ndarray | None = None

    def draft(self, small: np.ndarray, style: Style) -> tuple[np.ndarray, np.ndarray]:
        """Colours at the small frame's size, and coverage at some size."""
        if style.network is None:
            keyframes: list[object] = [*style.keyframes.values()]
            if not self._palette or self._palette[0] != keyframes:
                self._palette = keyframes, Palette(style.keyframes.values())
            return self._palette[1](small)
        size = size_of(small)
        pixels = min(NETWORK_PIXELS, round(NETWORK_SHARE * size[0] * size[1]))
        seen = cv2.resize(small, within(size, pixels))
        # Noise is filtered where things stand still. Waiting for the flow would idle a core.
        if self._last is not None and self._last.shape == seen.shape:
            seen = bilateral_mean(seen, self._last[None], np.full(1, MEMORY, np.float32))
        self._last, draft = seen, style.network.draft(seen)
        return cv2.resize(draft.colours, size, interpolation=cv2.INTER_CUBIC), draft.coverage
