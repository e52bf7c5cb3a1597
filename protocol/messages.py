"""Everything that client and trainer say to each other.

A conversation is a series of rounds. The client sends what the trainer lacks and then a
Heartbeat; the trainer answers with any newer Weights and then a Status. Neither side sends
another large message until its last one is acknowledged, and then it sends only the newest.
"""

from typing import Annotated, Literal

from msgspec import Meta, Struct

VERSION = 2
MAX_MESSAGE_BYTES = 32 * 2**20
MAX_PICTURE_PIXELS = 1920 * 1080
MAX_KEYFRAMES = 1000

Count = Annotated[int, Meta(ge=0, le=2**53)]
Side = Annotated[int, Meta(ge=1, le=2**15)]
Name = Annotated[str, Meta(max_length=64)]
Revisions = Annotated[dict[Count, Count], Meta(max_length=MAX_KEYFRAMES)]
"""The revision of each keyframe's painting, by the keyframe's number."""


class Heartbeat(Struct, tag="heartbeat", frozen=True):
    """Client to trainer: what the client has and wants. Keyframes not listed are forgotten."""

    round: Count
    heard: Count
    """The round of the last Status that arrived."""
    keyframes: Revisions
    weights: Name = ""
    """The `serial` of the last Weights that arrived."""
    preset: Name = "auto"
    can_run: Name = "lean"
    """The largest preset that the client runs at a live rate."""
    has_weights: bool = False
    """The client holds weights from which a new trainer can go on."""
    same_machine: bool = False
    session: Name = ""
    """When this changes, the trainer drops all that it holds for the client."""
    layers: Annotated[tuple[Name, ...], Meta(max_length=8)] = ()
    """The auxiliary layers to train with. Both sides draw Gaussians from a keyframe's number."""
    share: Annotated[float, Meta(ge=0.01, le=1)] = 1.0
    """How much of its time a trainer on the same machine may work."""
    live: bool = False
    """Train the preset's live network."""


class Painting(Struct, tag="painting", frozen=True):
    """Client to trainer: a keyframe. It replaces any earlier one with its number."""

    number: Count
    revision: Count
    width: Side
    height: Side
    pixels: bytes
    """Rows from the top, 7 bytes a pixel: frame RGB, painting RGB, mask (255 is painted)."""
    deflated: bool = False
    """The pixels are a zlib stream."""


class Retouch(Struct, tag="retouch", frozen=True):
    """Client to trainer: a part of a keyframe. It is dropped unless the trainer has its `base`."""

    part: Painting
    base: Count
    """The revision that differs from it nowhere else."""
    left: Count
    top: Count


class Weights(Struct, tag="weights", frozen=True):
    """Trainer to client: the averaged network. Client to trainer: where to go on from."""

    serial: Name
    data: bytes
    """A safetensors file whose metadata names its format version and preset."""
    revision: Count = 0
    """The highest painting revision that the network has been trained on."""


class Status(Struct, tag="status", frozen=True):
    """Trainer to client: the answer to a Heartbeat, and the end of a round."""

    round: Count
    keyframes: Revisions
    state: Literal["waiting", "training", "idle"]
    wants_weights: bool = False
    preset: Name = ""
    device: Name = ""
    steps: Count = 0
    loss: float = 0.0
    """Recent mean absolute colour error on the paintings, in 8-bit levels."""


class Refusal(Struct, tag="refusal", frozen=True):
    """Trainer to client: a message was dropped, and nothing changed."""

    reason: Annotated[str, Meta(max_length=1000)]


Message = Heartbeat | Painting | Retouch | Weights | Status | Refusal
