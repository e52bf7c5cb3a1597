"""Running any of the networks on PyTorch, on any device."""

from collections.abc import Mapping

import cv2
import numpy as np
import torch

from .architectures import UNet, placed
from .auxiliary import NOTHING
from .devices import alone_on, choose_device, fastest_dtype
from .drafts import COVERAGE_GAIN, RIM, Draft
from .weights import load_weights


class OnTorch:
    def __init__(
        self, weights: bytes, device: torch.device | None, dtype: torch.dtype | None
    ) -> None:
        model, self._preset, self.layers = load_weights(weights)
        self._device = device or choose_device()
        self._dtype = dtype or fastest_dtype(self._device)
        with alone_on(self._device):
            self._model = placed(model, self._device).to(self._dtype)

    def _tensor(self, image: np.ndarray, middle: float = 127.5) -> torch.Tensor:
        below, right = (-(side + 2 * RIM) % self._preset.stride for side in image.shape[:2])
        image = cv2.copyMakeBorder(image, RIM, RIM + below, RIM, RIM + right, cv2.BORDER_REPLICATE)
        pixels = torch.as_tensor(image, device=self._device)[None].permute(0, 3, 1, 2)
        return pixels.float().mul_(1 / middle).sub_(1).to(self._dtype)

    @torch.inference_mode()
    def draft(self, image: np.ndarray, layers: Mapping[str, np.ndarray]) -> Draft:
        run = self._model.layers if isinstance(self._model, UNet) else self._model
        height, width = image.shape[:2]
        with alone_on(self._device):
            pixels = self._tensor(image)
            nothing = torch.zeros_like(pixels)
            extras = [
                self._tensor(cv2.resize(layers[name], (width, height)), NOTHING)
                if name in layers
                else nothing
                for name in self.layers
            ]
            planes = run(pixels, torch.cat(extras or [nothing], 1))
            planes = planes[0, :, RIM : RIM + height, RIM : RIM + width].permute(1, 2, 0)
            planes = planes.contiguous().cpu().numpy()
        red, green, blue, logit, *gain = cv2.split(planes)
        levels = [
            *(_levels(each, 127.5) for each in (red, green, blue)),
            _levels(logit, COVERAGE_GAIN),
        ]
        return Draft(cv2.merge(levels), gain[0] if self._preset.shrink > 1 else None)


def _levels(values: np.ndarray, scale: float) -> np.ndarray:
    return cv2.addWeighted(values, scale, values, 0, 127.5, dtype=cv2.CV_8U)
