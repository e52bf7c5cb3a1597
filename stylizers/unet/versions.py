"""Which format a file of weights has, and which may take another's place."""

import json

FORMAT = 3


def metadata_of(data: bytes) -> dict[str, str]:
    """The safetensors library reads metadata only from files on disk."""
    return json.loads(data[8 : 8 + int.from_bytes(data[:8], "little")])["__metadata__"]


def format_of(data: bytes | None) -> int:
    """0 for no weights, and for damaged ones."""
    try:
        return int(metadata_of(data or b"")["wetpaint"])
    except (LookupError, ValueError, TypeError, RecursionError):
        return 0


def may_replace(stored: bytes | None, new: bytes, trainer_reads: int) -> bool:
    """A trainer that cannot read the stored weights has started afresh, and must not undo them."""
    return format_of(stored) <= max(format_of(new), trainer_reads)
