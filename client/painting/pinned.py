"""Hiding, clearing and moving the layers that are pinned. Each is a step to undo."""

from collections.abc import Callable
from dataclasses import replace

from ...media.paintings.keyframes import Keyframe
from ...media.paintings.pins import Pin, check_pin
from ..store.project import Project

Pins = dict[str, Pin]


class PinnedLayers:
    """A pin's paint shows over every keyframe, so these act on it wherever it was painted."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def _holders(self, name: str) -> list[Keyframe]:
        keys = (k for n, k in self._project.keyframes.items() if self._project.focus in (None, n))
        return [key for key in keys if name in key.pins and key.pins[name].paint.tiles]

    def has(self, name: str) -> bool:
        return bool(self._holders(name))

    def hidden(self, name: str) -> bool:
        return any(not key.pins[name].shown for key in self._holders(name))

    def _change(self, name: str, how: Callable[[Pin, Pins], Pins]) -> None:
        """`how` is given the layer and the others, and returns what stands in for it."""

        def changed(key: Keyframe) -> tuple[Keyframe, None]:
            others = {other: pin for other, pin in key.pins.items() if other != name}
            return replace(key, pins=others | how(key.pins[name], others)), None

        with self._project.held():
            self._project.save()  # What is cleared is copied from there into the history.
            for key in self._holders(name := check_pin(name)):
                self._project.revise(key.number, changed, None)

    def show(self, name: str, shown: bool) -> None:
        self._change(name, lambda pin, _: {check_pin(name): replace(pin, shown=shown)})

    def clear(self, name: str) -> None:
        self._change(name, lambda *_: {})

    def move(self, name: str, to: str) -> None:
        """It goes over whatever is pinned there already."""
        to = check_pin(to)
        self._change(
            name,
            lambda pin, rest: {
                to: Pin(pin.paint.over(rest[to].paint) if to in rest else pin.paint)
            },
        )
