"""Running a trained network on frames."""

from collections.abc import Mapping

import cv2
import numpy as np
import torch

from ...media.pictures.images import resize, size_of
from .architectures import UNet, placed
from .auxiliary import NOTHING
from .devices import alone_on, choose_device, fastest_dtype
from .drafts import Draft, finish
from .weights import load_weights

RIM = 4
"""Pixels added around a frame, where the convolutions' zero padding would draw a line."""


class Network:
    """One set of weights, ready to run. New weights make a new Network, so a swap is instant."""

    def __init__(
        self, weights: bytes, device: torch.device | None = None, dtype: torch.dtype | None = None
    ) -> None:
        model, self.preset, self.layers = load_weights(weights)
        self._device = device or choose_device()
        self._dtype = dtype or fastest_dtype(self._device)
        with alone_on(self._device):
            self._model = placed(model, self._device).to(self._dtype)

    def _tensor(self, image: np.ndarray, middle: float = 127.5) -> torch.Tensor:
        image = cv2.copyMakeBorder(image, RIM, RIM, RIM, RIM, cv2.BORDER_REPLICATE)
        pixels = torch.as_tensor(image, device=self._device)[None].permute(0, 3, 1, 2)
        return pixels.float().mul_(1 / middle).sub_(1).to(self._dtype)

    @torch.inference_mode()
    def draft(self, small: np.ndarray, layers: Mapping[str, np.ndarray] | None = None) -> Draft:
        """The frame and any of its auxiliary layers are at the working size."""
        run = self._model.layers if isinstance(self._model, UNet) else self._model
        with alone_on(self._device):
            image = self._tensor(small)
            given, nothing = layers or {}, torch.zeros_like(image)
            extras = [
                self._tensor(given[n], NOTHING) if n in given else nothing for n in self.layers
            ]
            extra = torch.cat(extras or [nothing], 1)
            planes = run(image, extra)[0, :, RIM:-RIM, RIM:-RIM].permute(1, 2, 0)
            planes = planes.contiguous().cpu().numpy()
        red, green, blue, logit, *gain = cv2.split(planes)
        colours = _levels(cv2.merge([red, green, blue]), 127.5)
        return Draft(colours, _levels(logit, 170), gain[0] if self.preset.shrink > 1 else None)

    def stylize(self, frame: np.ndarray) -> np.ndarray:
        small = resize(frame, self.preset.working_size(size_of(frame)))
        return finish(frame, small, self.draft(small))


def _levels(values: np.ndarray, scale: float) -> np.ndarray:
    return cv2.addWeighted(values, scale, values, 0, 127.5, dtype=cv2.CV_8U)
