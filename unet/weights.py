"""A network as a safetensors file."""

import safetensors.torch
import torch
from torch import nn

from ..media.errors import WetpaintError
from .architectures import AUXILIARY_READERS, Architecture, build
from .auxiliary import GAUSSIANS, PAINTING, Auxiliaries
from .presets import Preset
from .versions import DAMAGED, FORMAT, format_of, named_layers, preset_of


def save_weights(network: nn.Module, preset: Preset, layers: Auxiliaries = ()) -> bytes:
    tensors = {name: t.detach().cpu().contiguous() for name, t in network.state_dict().items()}
    metadata = {
        "wetpaint": str(FORMAT),
        "preset": preset.name,
        "network": "live" if preset.live else "full",
        "layers": ",".join(layers),
    }
    return safetensors.torch.save(tensors, metadata)


def _layers_of(data: bytes, tensors: dict[str, torch.Tensor]) -> Auxiliaries:
    match format_of(data):
        case 1:  # It does not say, but a network that never saw Gaussians has no weight on them.
            return (GAUSSIANS,) if tensors[AUXILIARY_READERS[0]][:, 3:].any() else ()
        case 2:
            return (PAINTING,)
        case _:
            return named_layers(data)


def load_weights(data: bytes) -> tuple[Architecture, Preset, Auxiliaries]:
    """The network, its preset, and the auxiliary layers that it takes."""
    damaged, preset = WetpaintError(DAMAGED), preset_of(data)
    try:
        tensors = safetensors.torch.load(data)
        layers = _layers_of(data, tensors)
        network = build(preset, layers)
        network.load_state_dict(tensors)
    except (safetensors.SafetensorError, LookupError, ValueError, TypeError, RuntimeError) as error:
        raise damaged from error
    if not all(torch.isfinite(tensor).all() for tensor in network.state_dict().values()):
        raise damaged
    return network.eval(), preset, layers
