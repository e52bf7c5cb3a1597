"""The networks. Each maps a picture and its auxiliary layers to paint and where paint lies.

Input: (N, 3, H, W) RGB and three auxiliary channels a layer, from -1 to 1, of any size. A network
with no layer still has three, which stay zero.
Output: (N, 4, H, W) float32, RGB on the same scale and then the logit of "this is painted".
"""

import itertools
from typing import TypeVar

import torch
from torch import Tensor, nn
from torch.nn import functional

from .auxiliary import Auxiliaries
from .live_net import convolutions, folded_answer
from .presets import Preset

PAINTED = 2.0
"""The first logit: all is painted, until an unpainted example says otherwise."""


def auxiliary_channels(layers: Auxiliaries) -> int:
    return 3 * max(1, len(layers))


def _double(x: Tensor, like: Tensor) -> Tensor:
    """Bilinear, because pixel shuffling and transposed convolutions leave a grid."""
    doubled = functional.interpolate(x, scale_factor=2, mode="bilinear")
    return doubled[:, :, : like.shape[2], : like.shape[3]]


Module = TypeVar("Module", bound=nn.Module)


def _conv(a: int, b: int, side: int = 3, stride: int = 1, norm: bool = False) -> nn.Sequential:
    convolution = nn.Conv2d(a, b, side, stride, side // 2, bias=not norm)
    return nn.Sequential(convolution, *([nn.BatchNorm2d(b)] if norm else []), nn.ReLU(True))


class UNet(nn.Module):
    """With `shrink` 2 no layer runs at full size: a learnt gain puts the frame's detail back."""

    def __init__(self, widths: tuple[int, ...], shrink: int, inputs: int) -> None:
        super().__init__()
        self.shrink = shrink
        pairs = list(itertools.pairwise(widths))
        self.first = _conv(inputs, widths[0])
        self.down = nn.ModuleList(
            nn.Sequential(_conv(a, b, stride=2), *([_conv(b, b)] if i or shrink == 1 else []))
            for i, (a, b) in enumerate(pairs)
        )
        self.narrow = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in reversed(pairs))
        self.up = nn.ModuleList(
            _conv(a, a, 1 if a == widths[0] and shrink > 1 else 3) for a, _ in reversed(pairs)
        )
        self.last = nn.Conv2d(widths[0], 8, 1)  # Five are used, but eight run faster.

    def layers(self, image: Tensor, auxiliary: Tensor) -> Tensor:
        """(N, 5, h, w) at the input's own size: RGB, the logit, and the gain on detail."""
        x = torch.cat([image, auxiliary], 1).contiguous(memory_format=layout_on(image.device))
        x, skips = self.first(x), []
        for down in self.down:
            skips.append(x)
            x = down(x)
        for narrow, up in zip(self.narrow, self.up, strict=True):
            skip = skips.pop()
            x = _double(narrow(x), skip)
            x = up(skip + x if torch.is_grad_enabled() else skip.add_(x))
        return self.last(x).float()[:, :5]

    def forward(self, image: Tensor, auxiliary: Tensor) -> Tensor:
        if self.shrink == 1:
            return self.layers(image, auxiliary)[:, :4]
        small, auxiliary = (functional.avg_pool2d(x, 2, ceil_mode=True) for x in (image, auxiliary))
        coarse = torch.cat([self.layers(small, auxiliary), small[:, 1:2]], 1)
        fine = _double(coarse.contiguous(memory_format=layout_on(image.device)), image)
        detail = fine[:, 4:5] * (image[:, 1:2] - fine[:, 5:])
        return torch.cat([fine[:, :3] + detail, fine[:, 3:4]], 1)


class LiveNet(nn.Module):
    """PyTorch as a runtime of `live_net`."""

    last: nn.Conv2d
    gaussians: nn.Conv2d

    def __init__(self, widths: tuple[int, ...]) -> None:
        super().__init__()
        self._widths = widths
        for name, each in convolutions(widths).items():
            group, _, own = name.rpartition(".")
            if group and not hasattr(self, group):
                self.add_module(group, nn.Module())
            self.get_submodule(group).add_module(own, nn.Conv2d(*each, each.padding))

    def conv(self, name: str, x: Tensor, relu: bool = True) -> Tensor:
        x = self.get_submodule(name)(x)
        return x.relu() if relu else x

    def sum(self, a: Tensor, b: Tensor) -> Tensor:
        return (a + b).relu()

    def doubled(self, x: Tensor) -> Tensor:
        return functional.interpolate(x, scale_factor=2, mode="bilinear")

    def forward(self, image: Tensor, auxiliary: Tensor) -> Tensor:
        image = image.contiguous(memory_format=layout_on(image.device))
        folds = folded_answer(
            self, self._widths, image, functional.avg_pool2d(auxiliary, 4)
        ).float()
        # What four pixels differ by in every fold around is a grid, and no line.
        if folds.is_cuda:  # Its padded pool has wrong gradients for channels last (issue 188344).
            folds = folds.contiguous()
        around = functional.avg_pool2d(folds, 3, 1, 1, count_include_pad=False)
        grid = around - around.unflatten(1, (4, 4)).mean(2).repeat_interleave(4, 1)
        return functional.pixel_shuffle(folds - grid, 2)


class PaperNet(nn.Module):
    """The network of Texler et al., with the auxiliary inputs and one more output."""

    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.first = _conv(inputs, 32, 7, norm=True)
        self.halve = _conv(32, 64, stride=2, norm=True)
        self.quarter = _conv(64, 128, stride=2, norm=True)
        self.blocks = nn.ModuleList(
            nn.Sequential(_conv(128, 128, norm=True), nn.Conv2d(128, 128, 3, padding=1))
            for _ in range(7)
        )
        self.up_half = _conv(256, 128, norm=True)
        self.up_full = _conv(192, 128, norm=True)
        self.merge = _conv(128 + 32 + inputs, 64, 7)
        self.smooth = nn.Sequential(_conv(64, 64, norm=True), _conv(64, 64))
        self.last = nn.Conv2d(64, 4, 1)

    def forward(self, image: Tensor, auxiliary: Tensor) -> Tensor:
        inputs = torch.cat([image, auxiliary], 1)
        full = self.first(inputs)
        half = self.halve(full)
        x = quarter = self.quarter(half)
        for block in self.blocks:
            x = x + block(x)
        x = self.up_half(_double(torch.cat([x, quarter], 1), half))
        x = self.up_full(_double(torch.cat([x, half], 1), full))
        x = self.last(self.smooth(self.merge(torch.cat([x, full, inputs], 1)))).float()
        return torch.cat([x[:, :3].tanh(), x[:, 3:]], 1)


AUXILIARY_READERS = "first.0.weight", "merge.0.weight", "gaussians.weight"
"""The convolutions whose last input channels are the auxiliary ones."""


def layout_on(device: torch.device) -> torch.memory_format:
    """Channels last is fastest on CPUs and CUDA. On Apple's GPUs its backward pass crawls."""
    return torch.contiguous_format if device.type == "mps" else torch.channels_last


def placed(network: Module, device: torch.device) -> Module:
    return network.to(device, memory_format=layout_on(device))  # pyright: ignore[reportCallIssue]


Architecture = UNet | LiveNet | PaperNet


def _live_net(widths: tuple[int, ...]) -> LiveNet:
    """The four pixels of a fold start out alike, or their differences would show as a grid."""
    network = LiveNet(widths)
    with torch.no_grad():
        network.gaussians.weight.zero_()
        network.last.weight.copy_(network.last.weight[::4].repeat_interleave(4, 0))
        assert network.last.bias is not None
        network.last.bias.copy_(torch.tensor([0.0, 0, 0, PAINTED]).repeat_interleave(4))
    return network


def build(preset: Preset, layers: Auxiliaries = ()) -> Architecture:
    """Until it has learnt from its auxiliary layers, it makes nothing of them."""
    if preset.live and not preset.published:
        return placed(_live_net(preset.widths), torch.device("cpu"))
    extra = auxiliary_channels(layers)
    network = (
        UNet(preset.widths, preset.shrink, 3 + extra) if preset.widths else PaperNet(3 + extra)
    )
    for name, weight in network.state_dict().items():
        if name in AUXILIARY_READERS:
            weight[:, -extra:] = 0
    assert network.last.bias is not None
    with torch.no_grad():
        network.last.bias[3] = PAINTED
        network.last.bias[4:5] = 0.8  # Sharp from the first step.
    return placed(network, torch.device("cpu"))


def rewired(
    network: Architecture, preset: Preset, old: Auxiliaries, new: Auxiliaries
) -> Architecture:
    """The same network for other auxiliary layers. What it knows of those that stay is kept."""
    result, state = build(preset, new), network.state_dict()
    for name in set(AUXILIARY_READERS) & state.keys():
        before, after = state[name], result.state_dict()[name].clone()
        start = before.shape[1] - auxiliary_channels(old)
        after[:, :start] = before[:, :start]
        for layer in set(old) & set(new):
            source, target = (start + 3 * layers.index(layer) for layers in (old, new))
            after[:, target : target + 3] = before[:, source : source + 3]
        state[name] = after
    result.load_state_dict(state)
    return result
