"""The losses that judge texture: a pretrained network's features, and a patch discriminator."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from ..pretrained.textures import Textures
from .adam import Adam

CRITIC_RATE = 4e-4


def perceptual_loss(textures: Textures, made: Tensor, painted: Tensor) -> Tensor:
    """Squared error of features, relative to the painting's, so that either network fits."""
    ours, theirs = (
        [x.float() for x in textures.fine(image / 2 + 0.5)] for image in (made, painted)
    )
    pairs = zip(ours, theirs, strict=True)
    return torch.stack([functional.mse_loss(a, b) / b.square().mean() for a, b in pairs]).mean()


class Adversary:
    """A 12-filter patch discriminator with the least-squares objective."""

    def __init__(self, device: torch.device) -> None:
        layers: list[nn.Module] = [nn.Conv2d(3, 12, 4, 2, 1), nn.LeakyReLU(0.2)]
        for a, b, stride in [(12, 24, 2), (24, 48, 1)]:
            layers += [nn.Conv2d(a, b, 4, stride, 1), nn.GroupNorm(b, b), nn.LeakyReLU(0.2)]
        self._critic = nn.Sequential(*layers, nn.Conv2d(48, 1, 4, 1, 1)).to(device)
        self._optimizer = Adam(self._critic.parameters())

    def learn(self, made: Tensor, painted: Tensor) -> None:
        fake, real = self._critic(torch.cat([made.detach(), painted])).chunk(2)
        self._critic.zero_grad()
        (fake.square().mean() + (real - 1).square().mean()).backward()
        self._optimizer.step(CRITIC_RATE)

    def __call__(self, made: Tensor) -> Tensor:
        return (self._critic(made) - 1).square().mean()
