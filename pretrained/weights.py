"""Reading a publisher's weights."""

from collections.abc import Iterable
from pathlib import Path

import torch
from safetensors import safe_open
from torch import Tensor

IMAGENET_MEAN, IMAGENET_SPREAD = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)


def read_tensors(path: Path, names: Iterable[str]) -> dict[str, Tensor]:
    """Only the named tensors of a safetensors or PyTorch file. A foreign one raises any type."""
    if path.suffix == ".safetensors":
        with safe_open(path, "pt") as file:
            return {name: file.get_tensor(name) for name in names}
    state = torch.load(path, map_location="cpu", weights_only=True)
    return {name: state[name] for name in names}


def normalised(image: Tensor) -> Tensor:
    """(N, 3, H, W) RGB from 0 to 1, as ImageNet's networks take it."""
    mean, spread = image.new_tensor([IMAGENET_MEAN, IMAGENET_SPREAD]).view(2, 1, 3, 1, 1)
    return (image - mean) / spread
