"""Putting a study's marks on a surface, which may be of any size."""

from collections.abc import Callable
from functools import partial

import cv2
import numpy as np

from ...brushes.strokes import Stroke
from ...brushes.surface import Surface
from ...brushes.tools import SIZES, Tool
from ...media.paintings.alpha import blend
from ...media.pictures.images import resize, size_of
from .study import Study, blur

Step = Callable[[], object]


class Hand:
    """Each method gives a step, which does the work when it is called."""

    def __init__(self, surface: Surface, study: Study) -> None:
        self.surface = surface
        self.study = study
        self.rng = np.random.default_rng(0)
        self._zoom = surface.frame_size[0] / study.size[0]

    def noise(self, reach: float) -> np.ndarray:
        """At the study's size, with a spread of 1 and bumps so many of its pixels wide."""
        width, height = self.study.size
        reach = max(reach, 1.0)
        coarse = round(height / reach) + 2, round(width / reach) + 2
        return resize(self.rng.standard_normal(coarse, np.float32), (width, height))

    def _stroke(self, tool: Tool, points: np.ndarray) -> None:
        Stroke(self.surface, tool).extend(points)

    def stroke(
        self, brush: str, colour: np.ndarray, width: float, path: np.ndarray, opacity: float = 1.0
    ) -> Step:
        """The path is (N, 2), or (N, 3) with pressure."""
        points = np.zeros((len(path), 4))
        points[:, :2] = (path[:, :2] + 0.5) * self._zoom - 0.5
        points[:, 2] = path[:, 2] if path.shape[1] > 2 else 1
        red, green, blue = np.clip(colour, 2, 255).astype(int).tolist()
        size = min(max(width * self._zoom, SIZES[0]), SIZES[1])
        return partial(self._stroke, Tool(brush, (red, green, blue), size, opacity), points)

    def _enlarged(self, picture: np.ndarray) -> np.ndarray:
        return resize(cv2.convertScaleAbs(picture), size_of(self.surface.paint))

    def _lay(self, colours: np.ndarray, share: np.ndarray | None) -> None:
        paint = self.surface.paint
        new = cv2.cvtColor(self._enlarged(colours), cv2.COLOR_RGB2RGBA)
        paint[:] = new if share is None else blend(new, paint, self._enlarged(255 * share))

    def lay(self, colours: np.ndarray, share: np.ndarray | None = None) -> Step:
        """Opaque colours, all over or as far as a share from 0 to 1 says."""
        return partial(self._lay, colours, share)

    def touch(self, colour: tuple[float, ...] | np.ndarray, share: np.ndarray) -> Step:
        return self.lay(np.full((*share.shape, 3), colour, np.float32), share)

    def keep(self, mask: np.ndarray) -> tuple[Step, Step]:
        """Masking: the second step puts back what lay within a mask at the first."""
        kept: list[np.ndarray] = []
        soft = blur(mask, 0.7)

        def put_back() -> None:
            paint = self.surface.paint
            paint[:] = blend(kept.pop(), paint, self._enlarged(soft))

        return lambda: kept.append(self.surface.paint.copy()), put_back
