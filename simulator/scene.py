"""The demo's scene: a public-domain portrait, set in motion."""

import importlib.util
from collections.abc import Generator
from pathlib import Path

import cv2
import numpy as np

from ..media.pictures.images import Size, read_image
from ..media.video.frames import Footage

LOOP_FRAMES = 240
GRID = 33


def sample_picture(name: str = "astronaut.png") -> np.ndarray:
    """A picture that scikit-image ships. The default is NASA's portrait of Eileen Collins."""
    package = importlib.util.find_spec("skimage")
    assert package and package.origin
    return read_image(Path(package.origin).parent / "data" / name)


class Portrait(Footage):
    """The head sways, the flag waves and the camera drifts, in a seamless loop."""

    def __init__(self, size: Size = (640, 480)) -> None:
        self.path, self.size, self.numbers = Path("portrait"), size, list(range(LOOP_FRAMES))
        self._picture = cv2.resize(sample_picture(), (768, 768), interpolation=cv2.INTER_LANCZOS4)

    def _positions(self, phase: float) -> np.ndarray:
        """(GRID, GRID, 2): where in the picture, from 0 to 1, each part of the frame looks."""
        u, v = np.meshgrid(*[(np.arange(GRID) + 0.5) / GRID] * 2)
        span = 0.86 - 0.04 * (1 - np.cos(phase))
        x = 0.48 + 0.04 * np.sin(phase) + span * (u - 0.5)
        y = 0.02 + span * v * self.size[1] / self.size[0]
        head = np.exp(-((((x - 0.44) / 0.22) ** 2 + ((y - 0.22) / 0.26) ** 2) ** 2))
        tilt = 0.13 * np.sin(2 * phase) * head
        wave = 0.008 * np.sin(6 * phase) * np.sin(14 * y + 3 * phase) * np.exp(-((x / 0.17) ** 4))
        return np.dstack([x - tilt * (y - 0.42) + wave, y + tilt * (x - 0.44)])

    def frames(self, start: int = 0) -> Generator[np.ndarray]:
        for index in range(start, LOOP_FRAMES):
            coarse = self._positions(2 * np.pi * index / LOOP_FRAMES) * 768
            x, y = (cv2.resize(coarse[..., i].astype(np.float32), self._padded) for i in (0, 1))
            x, y = x[self._crop], y[self._crop]
            yield cv2.remap(self._picture, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)

    @property
    def _padded(self) -> Size:
        # Resizing flattens the outer half cell of the grid, so that part is cut off.
        return round(self.size[0] * 1.04), round(self.size[1] * 1.04)

    @property
    def _crop(self) -> tuple[slice, slice]:
        left, top = (round(side * 0.02) for side in self.size)
        return np.s_[top : top + self.size[1], left : left + self.size[0]]
