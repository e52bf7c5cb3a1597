"""What a file of weights says of itself."""

import json

from ..media.errors import WetpaintError
from .auxiliary import EVERY_LAYER, Auxiliaries
from .presets import Preset, preset_named

FORMAT = 5
ONLY_LIVE = 4
"""Before version 5, this one alone held a preset's live network."""
DAMAGED = "The network's weights are damaged: the style will be learnt again."
GONE = "These weights are of a network that Wetpaint no longer has: the style will be learnt again."


def metadata_of(data: bytes) -> dict[str, str]:
    """The safetensors library reads metadata only from files on disk."""
    return json.loads(data[8 : 8 + int.from_bytes(data[:8], "little")])["__metadata__"]


def format_of(data: bytes | None) -> int:
    """0 for no weights, and for damaged ones."""
    try:
        return int(metadata_of(data or b"")["wetpaint"])
    except (LookupError, ValueError, TypeError, RecursionError):
        return 0


def is_live(data: bytes | None) -> bool:
    """Whether they are of a preset's live network."""
    version = format_of(data)
    return version == ONLY_LIVE or (
        version == FORMAT and metadata_of(data or b"").get("network") == "live"
    )


def preset_of(data: bytes) -> Preset:
    if format_of(data) > FORMAT:
        raise WetpaintError("These weights come from a newer Wetpaint: update this one.")
    try:
        preset = preset_named(metadata_of(data)["preset"])
    except (LookupError, ValueError, TypeError, RecursionError) as error:
        raise WetpaintError(DAMAGED) from error
    return preset.for_live() if is_live(data) else preset


def named_layers(data: bytes) -> Auxiliaries:
    """From version 3 on."""
    named = set(metadata_of(data)["layers"].split(",")) - {""}
    if not named <= set(EVERY_LAYER):
        raise WetpaintError(GONE)
    return tuple(layer for layer in EVERY_LAYER if layer in named)
