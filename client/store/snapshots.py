"""A keyframe at one revision. It is laid flat only on request, so a stroke copies nothing."""

import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...media.paintings.bare import on_its_paper, paper_of
from ...media.paintings.document import PROXY, ROOM, Document
from ...media.paintings.keyframes import Changes, Keyframe, changed_since, with_change
from ...media.pictures.rects import Rect, around, changed_rect

if TYPE_CHECKING:
    from ...tracking.mattes.stills import Sitters


class _Flat(NamedTuple):
    document: Document
    keyframe: Keyframe
    in_use: Keyframe
    sheet: object
    paper: np.ndarray | None


@dataclass(eq=False)
class Snapshot:
    number: int
    frame: np.ndarray
    document: Document
    revision: int
    bare: str
    """What bare paper shows."""
    changes: Changes = ()
    _sheet: object = field(default_factory=object)
    """The same for as long as only a brush has changed it, which moves no bare paper."""
    _earlier: _Flat | None = None
    _sitters: list["Sitters"] = field(default_factory=list)
    """All its revisions share the one that is made."""
    _flat: _Flat | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def followed_by(
        self, document: Document, revision: int, rect: Rect | None, brushed: bool
    ) -> "Snapshot":
        """If a `rect` is given, nothing else has changed."""
        same_room = document.layers.get(ROOM) is self.document.layers.get(ROOM)
        changes = with_change(self.changes, self.revision, rect if same_room else None)
        sheet = self._sheet if brushed else object()
        earlier = self._earlier or self._flat  # In this order, since `flatten` may be at work.
        return Snapshot(
            self.number, self.frame, document, revision, self.bare, changes, sheet, earlier,
            self._sitters,
        )  # fmt: skip

    @property
    def sitters(self) -> "Sitters":
        from ...tracking.mattes.stills import Sitters  # It is slow to load.

        self._sitters.extend([] if self._sitters else [Sitters(self.frame)])
        return self._sitters[0]

    def changed_since(self, revision: int) -> Rect | None:
        return changed_since(self.changes, revision)

    def _keyframe(self, last: _Flat | None, rect: Rect | None) -> Keyframe:
        document = self.document
        if last and last.document.layers.get(PROXY) is document.layers.get(PROXY):
            key = last.keyframe.with_layers_of(document)
        elif last and rect:
            key = last.keyframe.retouched(document, rect)
        else:
            key = Keyframe.of(self.number, self.frame, document)
        key = replace(key, revision=self.revision)
        return key.after(last.keyframe, rect) if last else key

    def _flattened(self, last: _Flat | None) -> _Flat:
        rect = last and self.changed_since(last.keyframe.revision)
        key = self._keyframe(last, rect)
        sheet = self._sheet, key.painted, key.opaque, key.opacity is None
        paper = last.paper if last and last.sheet == sheet else paper_of(key, self.bare)
        in_use = on_its_paper(key, paper).within(self.document.region)
        if last and rect:
            same = paper is last.paper
            # Bare paper may have come or gone anywhere.
            elsewhere = None if same else changed_rect(last.in_use.mask, in_use.mask, 0)
            in_use = in_use.after(last.in_use, around(filter(None, [rect, elsewhere])))
        return _Flat(self.document, key, in_use, sheet, paper)

    def flatten(self) -> _Flat:
        with self._lock:
            if self._flat is None:
                self._flat = self._flattened(self._earlier)
                self._earlier = None
            return self._flat

    @property
    def keyframe(self) -> Keyframe:
        return self.flatten().keyframe

    @property
    def in_use(self) -> Keyframe:
        """What the trainer and the engines get: with its bare paper, and within its mask."""
        return self.flatten().in_use


class Keyframes(Mapping[int, Keyframe]):
    """Only those that are looked up are laid flat."""

    def __init__(self, snapshots: Mapping[int, Snapshot]) -> None:
        self._snapshots = snapshots

    def __getitem__(self, number: int) -> Keyframe:
        return self._snapshots[number].keyframe

    def __contains__(self, number: object) -> bool:
        return number in self._snapshots

    def __iter__(self) -> Iterator[int]:
        return iter(self._snapshots)

    def __len__(self) -> int:
        return len(self._snapshots)
