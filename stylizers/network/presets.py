"""The networks on offer, and how each is trained."""

from dataclasses import dataclass

from ...media.errors import WetpaintError
from ...media.images import Size, within


@dataclass(frozen=True)
class Preset:
    name: str
    widths: tuple[int, ...]
    """The U-Net's channels from its finest level down. Empty for the published network."""
    shrink: int
    """The layers work at one over this of the picture's size."""
    max_pixels: int
    """Larger pictures are reduced to this for the network."""
    patch: int
    batch: int
    adam_rate: float
    muon_rate: float
    """For the inner convolutions. At zero, Adam trains them too."""
    vgg_weight: float
    adversarial_weight: float
    texture_every: int
    """The VGG and adversarial losses are taken on one step in this many,"""
    texture_batch: int
    """on this many patches,"""
    texture_patch: int
    """cut down to this side."""

    def working_size(self, size: Size) -> Size:
        """The size at which the layers see a picture."""
        width, height = within(size, self.max_pixels)
        return -(-width // self.shrink), -(-height // self.shrink)


PAPER = Preset(
    "paper", widths=(), shrink=1, max_pixels=1920 * 1080, patch=32, batch=40,
    adam_rate=4e-4, muon_rate=0, vgg_weight=6, adversarial_weight=0.5,
    texture_every=1, texture_batch=40, texture_patch=32,
)  # fmt: skip
LEAN = Preset(
    "lean", widths=(16, 32, 64), shrink=2, max_pixels=960 * 540, patch=64, batch=12,
    adam_rate=4e-3, muon_rate=0.015, vgg_weight=0.5, adversarial_weight=0.02,
    texture_every=8, texture_batch=2, texture_patch=32,
)  # fmt: skip
LARGE = Preset(
    "large", widths=(32, 64, 96, 128), shrink=1, max_pixels=1920 * 1080, patch=64, batch=32,
    adam_rate=2e-3, muon_rate=0.01, vgg_weight=3, adversarial_weight=0.1,
    texture_every=1, texture_batch=32, texture_patch=64,
)  # fmt: skip
PRESETS = {preset.name: preset for preset in (PAPER, LEAN, LARGE)}


def preset_named(name: str) -> Preset:
    if name not in PRESETS:
        raise WetpaintError(f'There is no preset "{name}": choose auto, {", ".join(PRESETS)}.')
    return PRESETS[name]


def best_for(device_type: str) -> Preset:
    """Apple's GPUs get the lean network too: most are in fanless laptops."""
    return LARGE if device_type == "cuda" else LEAN


def agree(wanted: str, trainer_device_type: str, client_can_run: str) -> Preset:
    """The preset asked for, or for "auto" the weaker of what the two sides can manage."""
    if wanted != "auto":
        return preset_named(wanted)
    return best_for(trainer_device_type) if client_can_run == LARGE.name else LEAN
