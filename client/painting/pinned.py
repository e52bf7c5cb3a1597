"""Hiding, clearing and moving the layers that are pinned. Each is a step to undo."""

from collections.abc import Callable

from ...media.paintings.document import Document
from ...media.paintings.pins import check_pin
from ..store.project import Project
from ..store.revisions import Gesture


class PinnedLayers:
    """A pin's paint shows over every keyframe, so these act on it wherever it was painted."""

    def __init__(self, project: Project, gesture: Gesture | None = None) -> None:
        """With a `gesture`, it acts for a tablet."""
        self._project = project
        self._gesture = gesture

    def _holders(self, name: str) -> dict[int, Document]:
        return {
            number: each.document
            for number, each in self._project.snapshots.items()
            if self._project.is_at_hand(number) and name in each.document.pins
        }

    def has(self, name: str) -> bool:
        return bool(self._holders(name))

    def hidden(self, name: str) -> bool:
        return any(name in document.hidden for document in self._holders(name).values())

    def _change(self, name: str, how: Callable[[Document], Document]) -> None:
        with self._project.held():
            holders = self._holders(name)
            changed = {n: new for n, old in holders.items() if (new := how(old)) is not old}
            self._project.record(changed, self._gesture or Gesture())

    def show(self, name: str, shown: bool) -> None:
        name = check_pin(name)
        self._change(name, lambda document: document.showing(name, shown))

    def clear(self, name: str) -> None:
        name = check_pin(name)
        self._change(name, lambda document: document.with_layers({name: None}))

    def move(self, name: str, to: str) -> None:
        """It goes over whatever is pinned there already."""
        name = check_pin(name)
        to = check_pin(to)

        def moved(document: Document) -> Document:
            both = document.layer(name).over(document.layer(to))
            return document.with_layers({name: None, to: both}).showing(to, True)

        if to != name:
            self._change(name, moved)
