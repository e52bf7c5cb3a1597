"""Splitting one keyframe into its painting and its things, revision by revision."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.document import FAINTEST
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.layers import Layer
from ...media.paintings.pins import HANDS, PINS, Pin
from ...media.pictures.images import Size, shrink, size_of
from ...media.pictures.rects import (
    Rect,
    around,
    common,
    covering,
    enlarged_rect,
    extent_of,
    overlap,
    rect_where,
    rect_within,
    whole_of,
)
from ...synthesis.masks import grown, where
from ...tracking.anchors.hooks import Anchors
from ...tracking.rig.cast import Cast
from ...unet.colour_table import ColourTable
from .peeling import Peel
from .sorting import JOINED, Sorter, pieces_of
from .thing import Thing, matte_of, sprites_from, sprites_of_layer

IN_STYLE = 30, 0.6
"""Paint within so many levels of what finished paintings make of its photo, over this share of it,
is no thing. It shows how another pose is to be painted."""


class Split(NamedTuple):
    key: Keyframe
    painting: Keyframe | None
    """The keyframe without its things. None if they were all of its paint."""
    things: list[Thing]
    cast: Cast

    @property
    def anchors(self) -> Anchors:
        return Anchors(self.key.frame, self.cast, [thing.anchor for thing in self.things])


class _Cut(NamedTuple):
    thing: Thing | None
    """None for paint that stays in the painting."""
    rect: Rect
    matte: np.ndarray


class Splitter:
    """For one photo, cast and size. A stroke costs in proportion to the thing that it is on."""

    def __init__(self, cast: Cast, small: Size, sure: bool) -> None:
        """Until it is `sure` of the cast, doodles hang where they were drawn."""
        self.sorter, self._small, self.sure = Sorter(cast), small, sure
        self.peels: tuple[Peel, ...] = ()
        self._last: tuple[Split | None, tuple[Peel, ...], ColourTable | None] = None, (), None
        self._cuts: dict[object, _Cut] = {}
        self._pinned: dict[tuple[str, Pin], list[Thing]] = {}
        self._shown: Keyframe | None = None
        """The last painting that was handed on in place of a keyframe."""

    def _things_of(self, name: str, pin: Pin, size: Size) -> list[Thing]:
        layer = pin.paint
        alpha = np.zeros(size[::-1], np.uint8)
        for y, row in layer.rows.items():
            if box := around([layer.rect_of((y, x)) for x in (min(row), max(row))]):
                there = covering(box, layer.size, size)
                alpha[there] = layer.sampled(size, there)[..., 3]
        things = []
        mask = where(shrink(where(alpha > FAINTEST), self._small))
        for piece in [grown(mask, JOINED)] if PINS[name] in HANDS else pieces_of(mask):
            if rect := rect_where(piece, size):
                sprites = sprites_of_layer(layer, size, rect, matte_of(piece, size, rect))
                things.append(
                    Thing(self.sorter.pinned_hook(PINS[name], piece), *sprites, self._small, True)
                )
        return things

    def _in_style(self, key: Keyframe, rect: Rect, matte: np.ndarray, style: ColourTable) -> bool:
        usual = cv2.cvtColor(style.paint(key.frame[rect][::2, ::2]), cv2.COLOR_RGBA2RGB)
        gaps = cv2.absdiff(usual, key.painting[rect][::2, ::2].copy()).max(axis=2)
        gaps = gaps[(matte & key.mask[rect])[::2, ::2] > 0]
        return bool(len(gaps) and (gaps < IN_STYLE[0]).mean() > IN_STYLE[1])

    def _doodles(
        self, key: Keyframe, kept: dict[object, _Cut], style: ColourTable | None
    ) -> dict[object, _Cut]:
        cuts, size = {}, size_of(key.frame)
        for piece in pieces_of(where(shrink(key.mask, self._small))):
            name = cv2.boundingRect(piece)
            if name in kept:
                cuts[name] = kept[name]
            elif (hook := self.sorter.hook_for(piece)) and (rect := rect_where(piece, size)):
                matte, thing = matte_of(piece, size, rect), None
                if not (style and self._in_style(key, rect, matte, style)):
                    thing = Thing(hook, *sprites_from(key, rect, matte), self._small)
                cuts[name] = _Cut(thing, rect, matte)
        return cuts

    def _peeled(self, key: Keyframe, peel: Peel) -> _Cut:
        sprites = sprites_from(key, peel.rect, peel.matte)
        return _Cut(Thing(peel.hook, *sprites, self._small), peel.rect, peel.matte)

    def _without(
        self, key: Keyframe, cuts: Sequence[_Cut], peels: Sequence[Peel], rects: Sequence[Rect]
    ) -> Keyframe:
        """Only the `rects` differ from what was last shown."""
        if peels:
            painting = key.painting.copy()
            for peel in peels:
                cv2.copyTo(peel.mend, peel.hole, painting[peel.rect])
            fine = key.fine and _mended(key, peels, self._shown and self._shown.fine, rects)
            return replace(key, painting=painting, fine=fine)
        mask = key.mask.copy()
        for cut in cuts:
            mask[cut.rect] &= ~cut.matte
        return replace(key, mask=mask)

    def split(self, key: Keyframe, style: ColourTable | None, doodles: bool) -> Split:
        """`style` is that of the other keyframes' finished paintings."""
        peels = self.peels if key.finished else ()
        last, last_peels, last_style = self._last
        if last and last.key is key and last_peels == peels and last_style is style:
            return last
        changed = key.changed_from(last.key) if last else whole_of(key.mask)
        before = self._cuts
        kept = {n: c for n, c in before.items() if not (changed and overlap(changed, c.rect))}
        if key.finished or not (doodles and key.painted) or (self.sure and not self.sorter.cast):
            self._cuts = {peel: kept.get(peel) or self._peeled(key, peel) for peel in peels}
        else:
            self._cuts = self._doodles(key, kept if style is last_style else {}, style)
        cuts, painting = [cut for cut in self._cuts.values() if cut.thing], key
        if cuts or self._shown:
            others = [
                c.rect
                for n, c in (before | self._cuts).items()
                if n not in kept or n not in self._cuts
            ]
            rect = around(rects := [*filter(None, [changed]), *others])
            shown = self._shown or (last and last.key)
            if rect or not shown or shown.revision != key.revision:
                painting = self._without(key, cuts, peels, rects)
                self._shown = painting.after(shown, rect or np.s_[0:1, 0:1]) if shown else painting
            painting = self._shown or key
        self._pinned = {
            (name, pin): self._pinned.get((name, pin))
            or self._things_of(name, pin, size_of(key.frame))
            for name, pin in key.pins.items()
            if pin.shown
        }
        things = [cut.thing for cut in cuts if cut.thing]
        things += [thing for each in self._pinned.values() for thing in each]
        split = Split(key, painting if painting.painted else None, things, self.sorter.cast)
        self._last = split, peels, style
        return split


def _mended(
    key: Keyframe, peels: Sequence[Peel], last: Layer | None, rects: Sequence[Rect]
) -> Layer:
    """Fine paint with the things' holes mended. Outside the `rects`, the `last` one is right."""
    fine = key.fine
    assert fine
    size = size_of(key.frame)
    if not (last and last.size == fine.size):
        last, rects = fine, [peel.rect for peel in peels]
    for there in (covering(rect, size, fine.size) for rect in rects):
        pixels = fine.read(there)
        for peel in peels:
            whole = covering(peel.rect, size, fine.size)
            if shared := common(whole, there):
                own = extent_of(whole), rect_within(shared, whole)
                mend = cv2.cvtColor(enlarged_rect(peel.mend, *own), cv2.COLOR_RGB2RGBA)
                hole = where(enlarged_rect(peel.hole, *own) > 127)
                cv2.copyTo(mend, hole, pixels[rect_within(shared, there)])
        last = last.written(there, pixels)
    return last
