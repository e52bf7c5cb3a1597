"""A network as a safetensors file."""

import json

import safetensors.torch
import torch
from torch import nn

from ...media.errors import WetpaintError
from .architectures import PaperNet, UNet, build
from .presets import Preset, preset_named

FORMAT = 2
"""Format 1 was trained with Gaussians as its auxiliary layer, or with none, and is given none."""


def save_weights(network: nn.Module, preset: Preset, auxiliary: bool = False) -> bytes:
    """Without the auxiliary layer the formats are the same, and older studios read format 1."""
    tensors = {name: t.detach().cpu().contiguous() for name, t in network.state_dict().items()}
    return safetensors.torch.save(
        tensors, {"wetpaint": str(FORMAT if auxiliary else 1), "preset": preset.name}
    )


def load_weights(data: bytes) -> tuple[UNet | PaperNet, Preset, bool]:
    """The network, its preset, and whether it takes the auxiliary layer."""
    damaged = WetpaintError("The network's weights are damaged: the style will be learnt again.")
    try:
        tensors = safetensors.torch.load(data)
        # The library reads metadata only from files on disk.
        metadata = json.loads(data[8 : 8 + int.from_bytes(data[:8], "little")])["__metadata__"]
        if int(metadata["wetpaint"]) > FORMAT:
            raise WetpaintError("These weights come from a newer Wetpaint: update this one.")
        preset = preset_named(metadata["preset"])
        network = build(preset)
        network.load_state_dict(tensors)
    except (safetensors.SafetensorError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise damaged from error
    if not all(torch.isfinite(tensor).all() for tensor in network.state_dict().values()):
        raise damaged
    return network.eval(), preset, int(metadata["wetpaint"]) > 1
