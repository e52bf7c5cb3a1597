"""DINOv2 (Oquab et al., 2023): what each part of a picture is, whoever it belongs to."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from safetensors.torch import load_file
from torch import Tensor
from torch.nn import functional

from ..media.errors import unreadable
from .catalogue import DINOV2, remedy
from .tokens import Tokens
from .weights import normalised

PATCH, WIDTH, HEADS, BLOCKS = 14, 384, 6, 12
Layer = tuple[Tensor, Tensor]


class Block(NamedTuple):
    first_norm: Layer
    query_key_value: Layer
    mix: Layer
    second_norm: Layer
    widen: Layer
    narrow: Layer


def _block(state: dict[str, Tensor], number: int, like: Tensor) -> Block:
    def layer(*names: str, scale: str = "") -> Layer:
        weight, bias = (
            torch.cat([state[f"encoder.layer.{number}.{name}.{part}"] for name in names])
            for part in ("weight", "bias")
        )
        if scale:
            gain = state[f"encoder.layer.{number}.{scale}.lambda1"]
            weight, bias = weight * gain[:, None], bias * gain
        return weight.to(like), bias.to(like)

    return Block(
        layer("norm1"),
        layer(*(f"attention.attention.{name}" for name in ("query", "key", "value"))),
        layer("attention.output.dense", scale="layer_scale1"),
        layer("norm2"),
        layer("mlp.fc1"),
        layer("mlp.fc2", scale="layer_scale2"),
    )


def _norm(x: Tensor, layer: Layer) -> Tensor:
    return functional.layer_norm(x, (WIDTH,), *layer, 1e-6)


class Dinov2:
    def __init__(self, path: Path, device: torch.device, dtype: torch.dtype) -> None:
        self._like = like = torch.zeros(0, device=device, dtype=dtype)
        try:
            state = load_file(path)
            self._blocks = [_block(state, number, like) for number in range(BLOCKS)]
            self._embed, self._last_norm = (
                (state[f"{name}.weight"].to(like), state[f"{name}.bias"].to(like))
                for name in ("embeddings.patch_embeddings.projection", "layernorm")
            )
            places = state["embeddings.position_embeddings"]
            self._summary = (state["embeddings.cls_token"] + places[:, :1]).to(like)
            self._places = places[:, 1:].reshape(1, 37, 37, WIDTH).permute(0, 3, 1, 2).clone()
        except Exception as error:  # A foreign file raises nearly any type.
            raise unreadable(path, error, f"{path} is damaged: {remedy(DINOV2)}.") from error

    @torch.inference_mode()
    def __call__(self, image: np.ndarray) -> Tokens:
        """The image is RGB uint8, and its sides are multiples of PATCH."""
        pixels = normalised(torch.from_numpy(image)[None].permute(0, 3, 1, 2) / 255)
        x = functional.conv2d(pixels.to(self._like), *self._embed, PATCH)
        shape = tuple(x.shape[2:])
        x = x + functional.interpolate(self._places, shape, mode="bicubic").to(x)
        x = torch.cat([self._summary, x.flatten(2).transpose(1, 2)], 1)
        query = key = x
        for block in self._blocks:
            heads = functional.linear(_norm(x, block.first_norm), *block.query_key_value)
            query, key, value = heads.view(1, -1, 3, HEADS, WIDTH // HEADS).permute(2, 0, 3, 1, 4)
            seen = functional.scaled_dot_product_attention(query, key, value)
            x = x + functional.linear(seen.transpose(1, 2).flatten(2), *block.mix)
            wide = functional.gelu(functional.linear(_norm(x, block.second_norm), *block.widen))
            x = x + functional.linear(wide, *block.narrow)
        features = functional.normalize(_norm(x, self._last_norm)[0, 1:].float(), dim=1)
        scores = (key[0, :, 1:] @ query[0, :, 0, :, None])[..., 0].float() / (WIDTH // HEADS) ** 0.5
        attention = scores.softmax(1).mean(0) * len(features)
        return Tokens(features.view(*shape, -1).cpu().numpy(), attention.view(shape).cpu().numpy())
