"""A network as a safetensors file."""

import safetensors.torch
import torch
from torch import nn

from ...media.errors import WetpaintError
from .architectures import AUXILIARY_READERS, PaperNet, UNet, build
from .auxiliary import EVERY_LAYER, GAUSSIANS, PAINTING, Auxiliaries
from .presets import Preset, preset_named
from .versions import FORMAT, format_of, metadata_of

OLDEST_FORMAT_FOR: dict[Auxiliaries, int] = {(): 1, (GAUSSIANS,): 1, (PAINTING,): 2}
"""Weights are written in the oldest format that holds them, which older studios read."""


def save_weights(network: nn.Module, preset: Preset, layers: Auxiliaries = ()) -> bytes:
    tensors = {name: t.detach().cpu().contiguous() for name, t in network.state_dict().items()}
    version = OLDEST_FORMAT_FOR.get(layers, FORMAT)
    metadata = {"wetpaint": str(version), "preset": preset.name, "layers": ",".join(layers)}
    return safetensors.torch.save(tensors, metadata)


def _layers_of(data: bytes, tensors: dict[str, torch.Tensor]) -> Auxiliaries:
    match format_of(data):
        case 1:  # It does not say, but a network that never saw Gaussians has no weight on them.
            return (GAUSSIANS,) if tensors[AUXILIARY_READERS[0]][:, 3:].any() else ()
        case 2:
            return (PAINTING,)
        case _:
            named = metadata_of(data)["layers"].split(",")
            return tuple(layer for layer in EVERY_LAYER if layer in named)


def load_weights(data: bytes) -> tuple[UNet | PaperNet, Preset, Auxiliaries]:
    """The network, its preset, and the auxiliary layers that it takes."""
    damaged = WetpaintError("The network's weights are damaged: the style will be learnt again.")
    if format_of(data) > FORMAT:
        raise WetpaintError("These weights come from a newer Wetpaint: update this one.")
    try:
        tensors = safetensors.torch.load(data)
        preset, layers = preset_named(metadata_of(data)["preset"]), _layers_of(data, tensors)
        network = build(preset, layers)
        network.load_state_dict(tensors)
    except (safetensors.SafetensorError, LookupError, ValueError, TypeError, RuntimeError) as error:
        raise damaged from error
    if not all(torch.isfinite(tensor).all() for tensor in network.state_dict().values()):
        raise damaged
    return network.eval(), preset, layers
