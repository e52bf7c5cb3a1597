"""The networks that compare textures: VGG-19 where it is present, and otherwise ResNet-18.

Both take (N, 3, H, W) RGB from 0 to 1.
"""

import copy
from pathlib import Path
from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

from ..media.errors import WetpaintError, unreadable
from .catalogue import RESNET18, VGG19, find, remedy
from .weights import normalised, read_tensors

Layer = tuple[Tensor, Tensor]


def _padded(x: Tensor, layer: Layer, stride: int = 1) -> Tensor:
    """Zeros would draw a frame around the picture."""
    rim = layer[0].shape[-1] // 2
    return functional.conv2d(functional.pad(x, (rim,) * 4, "replicate"), *layer, stride)


class Vgg:
    title = "VGG-19"
    PLACES = (0, 2, 5, 7, 10, 12, 14, 16, 19, 21, 23, 25, 28)
    """Of the convolutions in torchvision's list of layers."""
    AFTER_POOLING = (5, 10, 19, 28)

    def __init__(self, path: Path, deep: bool, like: Tensor) -> None:
        places = self.PLACES if deep else self.PLACES[:3]
        state = read_tensors(
            path, [f"features.{i}.{p}" for i in places for p in ("weight", "bias")]
        )
        self.layers = {
            i: (state[f"features.{i}.weight"].to(like), state[f"features.{i}.bias"].to(like))
            for i in places
        }

    def fine(self, image: Tensor) -> list[Tensor]:
        """The first layers' responses, which see brushwork."""
        first = functional.conv2d(normalised(image), *self.layers[0])
        second = functional.conv2d(first.relu(), *self.layers[2])
        third = functional.conv2d(functional.max_pool2d(second.relu(), 2), *self.layers[5])
        return [first, second, third]

    def at_stride(self, image: Tensor, stride: int) -> Tensor:
        """Responses at one over 2, 4, 8 or 16 of the picture's size."""
        wanted = {2: [7], 4: [10, 16], 8: [19, 25], 16: [28]}[stride]
        x, found = normalised(image).to(self.layers[0][0]), []
        for place in self.PLACES[: self.PLACES.index(wanted[-1]) + 1]:
            if place in self.AFTER_POOLING:
                x = functional.max_pool2d(x, 2, ceil_mode=True)
            x = _padded(x, self.layers[place]).relu_()
            if place in wanted:
                found.append(x)
        return torch.cat(found, 1)


class ResNet:
    title = "ResNet-18"

    def __init__(self, path: Path, deep: bool, like: Tensor) -> None:
        norms = {"conv1": "bn1"}
        for stage in (1, 2, 3) if deep else (1,):
            for name in (f"layer{stage}.{block}.conv{n}" for block in (0, 1) for n in (1, 2)):
                norms[name] = name.replace("conv", "bn")
            if stage > 1:
                norms[f"layer{stage}.0.downsample.0"] = f"layer{stage}.0.downsample.1"
        self.layers: dict[str, Layer] = {}
        for name, norm in norms.items():
            parts = [f"{norm}.{part}" for part in ("weight", "bias", "running_mean", "running_var")]
            state = read_tensors(path, [f"{name}.weight", *parts])
            weight, gain, bias, mean, variance = state.values()
            gain = gain / (variance + 1e-5).sqrt()
            folded = weight * gain.view(-1, 1, 1, 1), bias - mean * gain
            self.layers[name] = folded[0].to(like), folded[1].to(like)

    def _block(self, x: Tensor, name: str) -> Tensor:
        shortcut = self.layers.get(f"{name}.downsample.0")
        inner = _padded(x, self.layers[f"{name}.conv1"], 2 if shortcut else 1).relu()
        inner = _padded(inner, self.layers[f"{name}.conv2"])
        return (inner + (_padded(x, shortcut, 2) if shortcut else x)).relu()

    def fine(self, image: Tensor) -> list[Tensor]:
        first = functional.conv2d(normalised(image), *self.layers["conv1"], 2, 3)
        second = self._block(functional.max_pool2d(first.relu(), 3, 2, 1), "layer1.0")
        return [first, second]

    def at_stride(self, image: Tensor, stride: int) -> Tensor:
        stem = self.layers["conv1"]
        x = _padded(normalised(image).to(stem[0]), stem, 2).relu_()
        if stride == 2:
            return x
        found = [functional.max_pool2d(x, 3, 2, 1)]
        for stage in range(1, {4: 1, 8: 2, 16: 3}[stride] + 1):
            first = self._block(found[-1], f"layer{stage}.0")
            found = [first, self._block(first, f"layer{stage}.1")]
        return torch.cat(found, 1)


Textures = Vgg | ResNet


def on_device(network: Textures, device: torch.device) -> Textures:
    moved: Any = copy.copy(network)
    moved.layers = {name: (w.to(device), b.to(device)) for name, (w, b) in network.layers.items()}
    return moved


def load_textures(
    device: torch.device, vgg: Path | None = None, deep: bool = False,
    dtype: torch.dtype = torch.float32,
) -> Textures | None:  # fmt: skip
    """None if neither model is present. Only a `deep` one has `at_stride`."""
    model, kind = (VGG19, Vgg) if vgg or find(VGG19) else (RESNET18, ResNet)
    if (path := vgg or find(model)) is None:
        return None
    like = torch.zeros(1, 3, 16, 16, device=device, dtype=dtype)
    try:
        network = kind(path, deep, like)
        network.fine(like)
    except Exception as error:  # A foreign file raises nearly any type.
        own = f"Cannot read {path} as torchvision's VGG-19 weights: check it, or leave --vgg out."
        blame = own if vgg else f"{path} is damaged: {remedy(model)}."
        raise unreadable(path, error, blame) from error
    return network


def need_textures(
    device: torch.device, deep: bool = False, dtype: torch.dtype = torch.float32
) -> Textures:
    if (network := load_textures(device, None, deep, dtype)) is None:
        raise WetpaintError(f"This needs ResNet-18 or VGG-19: with a network, {remedy(RESNET18)}.")
    return network
