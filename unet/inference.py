"""A trained network, on whichever runtime suits it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import cv2
import numpy as np

from ..media.errors import has_torch
from ..media.pictures.images import Size, resize, shrink, size_of, within
from ..media.pictures.rects import Rect, on_strides, rect_at, rect_within
from ..pretrained.tflite import has_litert
from .auxiliary import GAUSSIANS
from .drafts import Draft, on_video
from .on_litert import OnLiteRT
from .versions import preset_of

if TYPE_CHECKING:
    import torch

CONTEXT = 12
"""Pixels that the network is shown around those that are wanted. Further ones hardly count."""
NEARLY_ALL = 0.55
"""A greater share of a frame is slower than all of it, since each new size must be made ready."""


def runs_without_torch(weights: bytes) -> bool:
    preset = preset_of(weights)
    return preset.live and not preset.published


def can_run(weights: bytes) -> bool:
    return has_torch() or (has_litert() and runs_without_torch(weights))


class Network:
    """One set of weights, ready to run. New weights make a new Network, so a swap is instant."""

    def __init__(
        self,
        weights: bytes,
        device: "torch.device | None" = None,
        dtype: "torch.dtype | None" = None,
        placeless: bool = False,
    ) -> None:
        """With no `device`, the live network runs on the CPU, and any other on the best one.

        A `placeless` one is given no Gaussians.
        """
        self.preset = preset = preset_of(weights)
        self._placeless = placeless
        on_cpu = device is None or device.type != "cuda"
        if runs_without_torch(weights) and on_cpu and has_litert():
            self._runtime = OnLiteRT(weights, preset)
        else:
            from .on_torch import OnTorch

            self._runtime = OnTorch(weights, device, dtype)
        self.layers = self._runtime.layers

    def size_for(self, frame: Size) -> Size:
        """That at which it has learnt from frames of this size, and so paints them."""
        return within(frame, self.preset.max_pixels)

    def draft(self, small: np.ndarray, layers: Mapping[str, np.ndarray] | None = None) -> Draft:
        """The frame is at the preset's working size. Its auxiliary layers may be smaller."""
        return self._runtime.draft(small, layers or {})

    def _paint(self, image: np.ndarray, gaussians: np.ndarray | None) -> np.ndarray:
        small = shrink(image, self.preset.working_size(size_of(image)))
        layers = {} if gaussians is None or self._placeless else {GAUSSIANS: gaussians}
        return self.draft(small, layers).enlarged(image, small)

    def paint(
        self, image: np.ndarray, gaussians: np.ndarray | None = None, rect: Rect = np.s_[:, :]
    ) -> np.ndarray:
        """RGBA, for a rectangle of a frame at `size_for` it. Any other layer stays blank."""
        size = size_of(image)
        if rect == np.s_[:, :] or image[rect].size > NEARLY_ALL * image.size:
            return self._paint(image, gaussians)[rect]
        outer = on_strides(rect_at(rect, size, size, CONTEXT), size)
        if gaussians is not None:
            cells = -(-size[0] // 4), -(-size[1] // 4)
            gaussians = cv2.resize(gaussians, cells)[
                rect_at(outer, (4 * cells[0], 4 * cells[1]), cells)
            ]
        return self._paint(np.ascontiguousarray(image[outer]), gaussians)[rect_within(rect, outer)]

    def stylize(self, frame: np.ndarray) -> np.ndarray:
        small = resize(frame, self.preset.working_size(size_of(frame)))
        return on_video(self.draft(small).enlarged(frame, small), frame)
