"""Which format a file of weights has, and which may take another's place."""

import json

from ...media.errors import WetpaintError
from .auxiliary import EVERY_LAYER, Auxiliaries
from .presets import Preset, preset_named

FORMAT = LIVE_FORMAT = 4
"""The second is that of a preset's live network, and of no other."""
DAMAGED = "The network's weights are damaged: the style will be learnt again."


def metadata_of(data: bytes) -> dict[str, str]:
    """The safetensors library reads metadata only from files on disk."""
    return json.loads(data[8 : 8 + int.from_bytes(data[:8], "little")])["__metadata__"]


def format_of(data: bytes | None) -> int:
    """0 for no weights, and for damaged ones."""
    try:
        return int(metadata_of(data or b"")["wetpaint"])
    except (LookupError, ValueError, TypeError, RecursionError):
        return 0


def preset_of(data: bytes) -> Preset:
    if format_of(data) > FORMAT:
        raise WetpaintError("These weights come from a newer Wetpaint: update this one.")
    try:
        preset = preset_named(metadata_of(data)["preset"])
    except (LookupError, ValueError, TypeError, RecursionError) as error:
        raise WetpaintError(DAMAGED) from error
    return preset.for_live() if format_of(data) == LIVE_FORMAT else preset


def named_layers(data: bytes) -> Auxiliaries:
    """From version 3 on."""
    named = metadata_of(data)["layers"].split(",")
    return tuple(layer for layer in EVERY_LAYER if layer in named)


def may_replace(stored: bytes | None, new: bytes, trainer_reads: int) -> bool:
    """A trainer that cannot read the stored weights has started afresh, and must not undo them."""
    return format_of(stored) <= max(format_of(new), trainer_reads)
