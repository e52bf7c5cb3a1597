"""The picture that chunks are searched by and corrected towards."""

import cv2
import numpy as np

from ...media.images import Size, size_of
from ...synthesis.flow import grey
from ..style import Style
from .palette import Palette

NETWORK_SCALE = 0.75
"""Of the small frame. The network only gives the colours, and costs half as much at this size."""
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

    def make(
        self, calm: np.ndarray, style: Style, ink: float, size: Size
    ) -> tuple[np.ndarray, np.ndarray]:
        """Colours and coverage at `size`, from the filtered small frame."""
        if style.network:
            draft = style.network.draft(cv2.resize(calm, None, fx=NETWORK_SCALE, fy=NETWORK_SCALE))
            colours = cv2.resize(draft.colours, size_of(calm), interpolation=cv2.INTER_CUBIC)
            coverage = draft.coverage
        else:
            keyframes: list[object] = [*style.keyframes.values()]
            if not self._palette or self._palette[0] != keyframes:
                self._palette = keyframes, Palette(style.keyframes.values())
            colours, coverage = self._palette[1](calm)
        return cv2.resize(with_lines(colours, calm, ink), size), cv2.resize(coverage, size)
