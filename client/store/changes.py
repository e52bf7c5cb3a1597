"""What a revision is: the tiles that changed."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import msgspec

from ...media.errors import WetpaintError
from ...media.paintings.alpha import differences
from ...media.paintings.document import MASKED, Document
from ...media.paintings.layers import Layer, Place
from ...media.paintings.tiles import Tile, same_tile
from ...media.pictures.images import Size
from ...media.pictures.rects import Rect, around, covering


class Damaged(WetpaintError):
    """A stored painting is not what was written."""

    def __init__(self, what: object = "A painting") -> None:
        super().__init__(f"{what} is damaged: open the project again, and it is mended.")


class Outline(msgspec.Struct, frozen=True):
    """All of a document but its tiles."""

    frame_size: Size
    sizes: dict[str, Size]
    hidden: frozenset[str]
    clarity: float

    @classmethod
    def of(cls, document: Document) -> "Outline":
        sizes = {name: layer.size for name, layer in document.layers.items()}
        return cls(document.frame_size, sizes, document.hidden, document.clarity)


class Swap(NamedTuple):
    layer: str
    place: Place
    before: Tile | None
    after: Tile | None


def _swaps(name: str, before: Layer, after: Layer) -> Iterator[Swap]:
    resized = before.size != after.size
    places = before.tiles().keys() | after.tiles().keys() if resized else before.differing(after)
    return (Swap(name, place, before.tile(place), after.tile(place)) for place in sorted(places))


class Change(NamedTuple):
    before: Outline
    after: Outline
    swaps: list[Swap]

    @classmethod
    def between(cls, before: Document, after: Document) -> "Change":
        names = sorted(before.layers.keys() | after.layers.keys())
        swaps = [s for name in names for s in _swaps(name, before.layer(name), after.layer(name))]
        return cls(Outline.of(before), Outline.of(after), swaps)

    @property
    def inverse(self) -> "Change":
        swaps = [Swap(layer, place, after, before) for layer, place, before, after in self.swaps]
        return Change(self.after, self.before, swaps)

    @property
    def rect(self) -> Rect | None:
        """The box around it in the frame's pixels. None if it may show anywhere."""
        before, after = self.before, self.after
        if before.hidden != after.hidden or any(swap.layer == MASKED for swap in self.swaps):
            return None
        rects = []
        for name, place, old, new in self.swaps:
            for outline in [before] * bool(old) + [after] * bool(new):
                size = outline.sizes[name]
                rects.append(covering(Layer(size).rect_of(place), size, after.frame_size, 1))
        return around(rects)

    def applied_to(self, document: Document) -> Document:
        tiles: dict[str, dict[Place, Tile | None]] = {}
        for name, place, before, after in self.swaps:
            if not same_tile(document.layer(name).tile(place), before):
                raise Damaged
            tiles.setdefault(name, {})[place] = after
        outline = self.after
        layers = {}
        for name, size in outline.sizes.items():
            layer = document.layer(name).with_tiles(tiles.get(name, {}))
            layers[name] = layer if layer.size == size else Layer(size, layer.rows)
        return Document(outline.frame_size, layers, outline.hidden, outline.clarity)


def _layer_taken_back(now: Layer, before: Layer, after: Layer) -> Layer:
    if now.size != after.size:
        return now
    if not now.differing(after):
        return before
    before = before.resized(after.size)
    for place in before.differing(after):
        pixels = now.pixels_at(place)
        covered = differences(pixels, after.pixels_at(place))
        now = now.written(
            now.rect_of(place), cv2.copyTo(pixels, covered, before.pixels_at(place).copy())
        )
    return now


def taken_back(now: Document, before: Document, after: Document) -> Document:
    """Without an earlier step from `before` to `after`, wherever nothing has been painted since."""
    layers = {}
    for name in before.layers.keys() | after.layers.keys():
        old = before.layer(name)
        new = after.layer(name)
        if old.size != new.size or old.differing(new):
            layer = _layer_taken_back(now.layer(name), old, new)
            layers[name] = None if layer is old and name not in before.layers else layer
    document = now.with_layers(layers)
    for name in (before.hidden ^ after.hidden) & document.layers.keys():
        document = document.showing(name, name not in before.hidden)
    return document
