"""A backdrop, as scenery."""

from collections.abc import Mapping

import cv2
import numpy as np

from ..analysis.grounds import Papers
from ..media.paintings.backdrops import PAPER, VIDEO, Backdrop, filling
from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, resize, size_of
from ..rendering.items import Scenery


class Backcloth:
    def __init__(self) -> None:
        self._hung: tuple[Backdrop, np.ndarray] | None = None

    def _pixels(self, backdrop: Backdrop, size: Size) -> np.ndarray:
        if not (self._hung and self._hung[0] is backdrop and size_of(self._hung[1]) == size):
            pixels = np.zeros((*size[::-1], 4), np.uint8)
            if backdrop.picture is not None:
                pixels = cv2.cvtColor(filling(backdrop.picture, size), cv2.COLOR_RGB2RGBA)
            self._hung = backdrop, pixels
        return self._hung[1]

    def scenery(
        self, backdrop: Backdrop, papers: Papers, keyframes: Mapping[int, Keyframe], size: Size
    ) -> list[Scenery]:
        """There is none for the painted room."""
        if not backdrop.cuts:
            self._hung = None
            return []
        if backdrop.kind == VIDEO:
            return [Scenery(None)]
        if backdrop.kind == PAPER:
            paper = papers.paper(keyframes, size)
            white = np.full((*size[::-1], 4), 255, np.uint8) if paper is None else paper
            return [Scenery(resize(white, size))]
        return [Scenery(self._pixels(backdrop, size), erases=backdrop.clear)]
