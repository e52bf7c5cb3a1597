"""The losses that judge texture: VGG-19 features and a patch discriminator."""

import functools
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn import functional

from ..media.errors import WetpaintError
from ..stylizers.network.vgg import MEAN, pastiche_layers

SHAPES = [(64, 3, 3, 3), (64, 64, 3, 3), (128, 64, 3, 3)]


@functools.cache
def vgg_layers(path: Path | None = None) -> list[tuple[Tensor, Tensor]]:
    """Weights and biases of VGG-19's first three convolutions, from torchvision's or pastiche's."""
    if path is None:
        return pastiche_layers(["block1_conv1", "block1_conv2", "block2_conv1"])
    try:
        state = torch.load(path, map_location="cpu", weights_only=True)
        layers = [(state[f"features.{i}.weight"], state[f"features.{i}.bias"]) for i in (0, 2, 5)]
        if [tuple(weight.shape) for weight, _ in layers] != SHAPES:
            raise ValueError(path)
    except Exception as error:  # torch.load raises nearly any type on a foreign file.
        raise WetpaintError(
            f"Cannot read {path} as torchvision's VGG-19 weights: check it, or leave --vgg out."
        ) from error
    return layers


class VggLoss:
    """Squared error of features, relative to the painting's, so either set of weights fits."""

    def __init__(self, device: torch.device, path: Path | None = None) -> None:
        self._layers = [(w.float().to(device), b.float().to(device)) for w, b in vgg_layers(path)]
        self._keras = path is None
        mean = list(MEAN) if self._keras else [123.675, 116.28, 103.53]
        spread = [1.0] * 3 if self._keras else [58.395, 57.12, 57.375]
        self._mean, self._spread = torch.tensor([mean, spread], device=device).view(2, 1, 3, 1, 1)

    def features(self, image: Tensor) -> list[Tensor]:
        x = ((image + 1) * 127.5 - self._mean) / self._spread
        first = functional.conv2d(x.flip(1) if self._keras else x, *self._layers[0])
        second = functional.conv2d(first.relu(), *self._layers[1])
        third = functional.conv2d(functional.max_pool2d(second.relu(), 2), *self._layers[2])
        return [first.float(), second.float(), third.float()]

    def __call__(self, made: Tensor, painted: Tensor) -> Tensor:
        pairs = zip(self.features(made), self.features(painted), strict=True)
        return torch.stack([functional.mse_loss(a, b) / b.square().mean() for a, b in pairs]).mean()


class Adversary:
    """A 12-filter patch discriminator with the least-squares objective."""

    def __init__(self, device: torch.device) -> None:
        layers: list[nn.Module] = [nn.Conv2d(3, 12, 4, 2, 1), nn.LeakyReLU(0.2)]
        for a, b, stride in [(12, 24, 2), (24, 48, 1)]:
            layers += [nn.Conv2d(a, b, 4, stride, 1), nn.GroupNorm(b, b), nn.LeakyReLU(0.2)]
        self._critic = nn.Sequential(*layers, nn.Conv2d(48, 1, 4, 1, 1)).to(device)
        self._optimizer = torch.optim.Adam(self._critic.parameters(), 4e-4)

    def learn(self, made: Tensor, painted: Tensor) -> None:
        fake, real = self._critic(torch.cat([made.detach(), painted])).chunk(2)
        self._optimizer.zero_grad()
        (fake.square().mean() + (real - 1).square().mean()).backward()
        self._optimizer.step()

    def __call__(self, made: Tensor) -> Tensor:
        return (self._critic(made) - 1).square().mean()
