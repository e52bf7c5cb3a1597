"""The networks on offer, and how each is trained."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ..media.errors import WetpaintError
from ..media.files import write_atomically
from ..media.pictures.images import Size, within
from .auxiliary import GAUSSIANS, PAINTING, Auxiliaries

PAPER_LIVE_PIXELS = 384 * 216
"""The published network takes a CPU a second even at this size."""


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
    perceptual_weight: float
    adversarial_weight: float
    texture_every: int
    """The perceptual and adversarial losses are taken on one step in this many, or at 0 never,"""
    texture_batch: int
    """on this many patches,"""
    texture_patch: int
    """cut down to this side."""
    live: bool = False
    """It is the live engine's, which learns no brush marks, since those are carried."""

    @property
    def published(self) -> bool:
        """The thesis's method and nothing else: frame and Gaussians in, and plain crops."""
        return not self.widths

    @property
    def stride(self) -> int:
        """A picture's sides must be multiples of this."""
        return 2 ** len(self.widths) if self.live else 1

    def layers_among(self, wanted: Auxiliaries) -> Auxiliaries:
        """Those that it is trained with."""
        taken = (GAUSSIANS,) if self.published or self.live else (GAUSSIANS, PAINTING)
        return tuple(layer for layer in wanted if layer in taken)

    def for_live(self) -> "Preset":
        """Small enough for every frame, and trained at the very size at which it then runs."""
        if self.published:
            return replace(self, live=True, max_pixels=PAPER_LIVE_PIXELS)
        first, *deeper = self.widths
        stride = 2 ** len(self.widths)
        # With no texture to learn, many small and bold steps go further in the same time.
        return replace(
            self, live=True, widths=(first, *(width // 2 for width in deeper)), shrink=1,
            max_pixels=self.max_pixels * 4 // 9, texture_every=0,
            patch=-(-self.patch * 3 // 4 // stride) * stride, batch=max(2, self.batch * 2 // 3),
            adam_rate=1.7 * self.adam_rate, muon_rate=1.7 * self.muon_rate,
        )  # fmt: skip

    def working_size(self, size: Size) -> Size:
        """The size at which the layers see a picture."""
        width, height = within(size, self.max_pixels)
        return -(-width // self.shrink), -(-height // self.shrink)


PAPER = Preset(
    "paper", widths=(), shrink=1, max_pixels=1920 * 1080, patch=32, batch=40,
    adam_rate=4e-4, muon_rate=0, perceptual_weight=6, adversarial_weight=0.5,
    texture_every=1, texture_batch=40, texture_patch=32,
)  # fmt: skip
LEAN = Preset(
    "lean", widths=(16, 32, 64), shrink=2, max_pixels=960 * 540, patch=64, batch=12,
    adam_rate=4e-3, muon_rate=0.015, perceptual_weight=0.5, adversarial_weight=0.02,
    texture_every=8, texture_batch=2, texture_patch=32,
)  # fmt: skip
LARGE = Preset(
    "large", widths=(32, 64, 96, 128), shrink=1, max_pixels=1920 * 1080, patch=64, batch=32,
    adam_rate=2e-3, muon_rate=0.01, perceptual_weight=3, adversarial_weight=0.1,
    texture_every=1, texture_batch=32, texture_patch=64,
)  # fmt: skip
PRESETS = {preset.name: preset for preset in (PAPER, LEAN, LARGE)}


FORMAT = 1
TUNED = re.compile(r"(lean|large)-p(32|48|64|80|96)-b([1-9]\d?)-r(\d(?:\.\d\d?)?)-d([2-5])")
"""A tuned preset's name spells its settings, so weights and messages need carry nothing more."""


class Hyperparameters(NamedTuple):
    base: str
    patch: int
    batch: int
    rate: float
    """Times the base's learning rates."""
    depth: int

    @property
    def name(self) -> str:
        return f"{self.base}-p{self.patch}-b{self.batch}-r{self.rate}-d{self.depth}"

    def preset(self) -> Preset:
        base = PRESETS[self.base]
        return replace(
            base, name=self.name, widths=(base.widths + base.widths[-1:] * 2)[: self.depth],
            patch=self.patch, batch=self.batch, adam_rate=self.rate * base.adam_rate,
            muon_rate=self.rate * base.muon_rate, texture_patch=min(base.texture_patch, self.patch),
        )  # fmt: skip


def preset_named(name: str) -> Preset:
    if tuned := TUNED.fullmatch(name):
        base, patch, batch, rate, depth = tuned.groups()
        return Hyperparameters(base, int(patch), int(batch), float(rate), int(depth)).preset()
    if name not in PRESETS:
        raise WetpaintError(f'There is no preset "{name}": choose auto, {", ".join(PRESETS)}.')
    return PRESETS[name]


def save_preset(path: Path, tuning: Hyperparameters, measured: Mapping[str, float | None]) -> None:
    content = {"format": FORMAT, **tuning._asdict(), "measured": measured}
    write_atomically(path, json.dumps(content, indent=2).encode() + b"\n")


def preset_name(choice: str) -> str:
    """What a user gave, which may be "auto" or a file from `tune`, as a checked name."""
    if not choice.lower().endswith(".json"):
        return choice if choice == "auto" else preset_named(choice).name
    try:
        content = json.loads(Path(choice).read_bytes())
        if content["format"] > FORMAT:
            raise WetpaintError(f"{choice} was made by a newer Wetpaint: update this one.")
        if TUNED.fullmatch(
            name := Hyperparameters(*(content[key] for key in Hyperparameters._fields)).name
        ):
            return preset_named(name).name
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise WetpaintError(
        f"Cannot read {choice} as a preset: check it, or run `wetpaint tune` again."
    )


def best_for(device_type: str) -> Preset:
    """Apple's GPUs get the lean network too: most are in fanless laptops."""
    return LARGE if device_type == "cuda" else LEAN


def agree(wanted: str, trainer_device_type: str, client_can_run: str) -> Preset:
    """The preset asked for, or for "auto" the weaker of what the two sides can manage."""
    if wanted != "auto":
        return preset_named(wanted)
    return best_for(trainer_device_type) if client_can_run == LARGE.name else LEAN
