"""Saving all that can be saved of a painting whose file is damaged."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ...media.paintings.document import PAINT, PROXY, Document
from ...media.paintings.layers import Layer, Place
from ...media.paintings.tiles import Tile
from .changes import Damaged
from .painting_file import PaintingFile
from .revisions import State
from .timeline import Timeline


def salvaged(path: Path, blank: Document) -> Timeline | None:
    """By its list of the present tiles, or else by going through its history. None by neither."""
    file = PaintingFile(path)
    with suppress(Damaged):
        document = file.listed()
        with suppress(Damaged):
            return Timeline(file, document, *file.history())
        line = Timeline.blank(path, blank.frame_size)
        line.file, line.document = file, document
        return line
    with suppress(Damaged):
        line = Timeline(file, blank, *file.history())
        for revision in reversed(line.path()):
            line.document = line.change(revision).applied_to(line.document)
        return line
    return None


class Mender:
    """Lost paint comes from the proxy and a lost proxy from the paint, or both from the copy."""

    def __init__(self, copy: Document) -> None:
        self._copy = copy.layer(PROXY)
        self._sound: dict[Tile, bool] = {}

    def _readable(self, tile: Tile) -> bool:
        if tile not in self._sound:
            self._sound[tile] = False
            with suppress(Damaged):
                tile.read()
                self._sound[tile] = True
        return self._sound[tile]

    def _lost(self, layer: Layer) -> list[Place]:
        return [place for place, tile in layer.tiles().items() if not self._readable(tile)]

    def _patched(self, layer: Layer, source: Layer) -> Layer:
        lost = self._lost(layer)
        layer = layer.with_tiles(dict.fromkeys(lost))
        for rect in map(layer.rect_of, lost):
            layer = layer.written(rect, source.sampled(layer.size, rect))
        return layer

    def mended(self, document: Document) -> Document:
        """It is this very document if nothing of it is lost."""
        layers = {
            n: self._patched(layer, Layer(layer.size)) for n, layer in document.layers.items()
        }
        if PAINT in layers:
            proxy = document.layer(PROXY)
            layers[PAINT] = self._patched(document.layers[PAINT], self._patched(proxy, self._copy))
            layers[PROXY] = self._patched(proxy, layers[PAINT])
        return document.with_layers(layers)

    def states(self, timeline: Timeline) -> Iterator[State]:
        """As far back as its history can be followed."""
        states = timeline.states()
        present = next(states)
        with suppress(Damaged):
            for document, stamp in itertools.chain([present], states):
                yield self.mended(document), stamp
