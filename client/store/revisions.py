"""The records of a painting's history."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import msgspec

from ...media.paintings.document import Document

BLANK = 0
"""In place of a revision's id: the painting before its first."""

Kind = Literal["paint", "freeze", "remove", "take back", "put back"]
"""The last two undo and redo one device's gesture from under another's."""
State = tuple[Document, int]
"""A painting as it was, and the stamp of when it became so."""


@dataclass(eq=False)
class Gesture:
    """One thing that someone does, perhaps in many small steps. It is undone as one."""

    device: str = ""
    """The tablet that it comes from. Empty for this computer."""
    name: str = ""
    """Among that tablet's gestures."""
    serial: int = 0
    """Of the tablet's order that is being carried out."""


class Revision(NamedTuple):
    """Stamps are nanoseconds since 1970, made to rise throughout a project.

    Revisions that were made as one step, on several keyframes, share theirs.
    """

    id: int
    parent: int
    made: int
    undone: int = 0
    """When it was last undone."""
    kind: Kind = "paint"
    device: str = ""
    gesture: str = ""


class Head(msgspec.Struct, frozen=True):
    """Where a painting stands in its history, and how it came there."""

    revision: int = BLANK
    stamp: int = 0
    previous: int = BLANK
    peers: tuple[int, ...] = ()
    """The other keyframes that moved in the same step."""
    receipts: Mapping[str, int] = {}
    """The serial of the last order from each tablet that the painting holds."""


@dataclass(frozen=True, eq=False)
class Commit:
    """One move of the head, ready to be written."""

    head: Head
    document: Document
    revision: Revision
    """The one that was made, amended, undone or redone."""
    base: Document | None = None
    """Its parent's document, if it was made or amended."""
