"""A frame with its painting."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

import cv2
import numpy as np

from ..pictures.images import Size, resize, size_of, stacked
from .layers import Layer, Part, box_around, faded, laid_over, premultiplied, rescaled
from .pins import Pin

FINEST_PIXELS, WORTH_KEEPING = 3840 * 2160, 1.2
"""A painting's detail is kept if it is this many times finer than its frame, up to this size."""
COLOUR_GRAIN = 2
"""A hairline of ink differs from its surroundings by more than the 127 levels that a byte holds."""
KEPT_CHANGES = 200
"""Some seconds of a pen's."""
HALF = 125
"""Of a mask. At exactly half, rounding would tell a crop from the whole."""
FAINTEST = 6
"""Levels of alpha. Thinner paint is none."""


@dataclass(frozen=True, eq=False)
class Keyframe:
    """One frame and its painting. The arrays never change: a new stroke makes a new Keyframe."""

    number: int
    frame: np.ndarray
    painting: np.ndarray
    mask: np.ndarray
    """255 where there is paint."""
    revision: int = 0
    """Higher for each later painting, across all keyframes."""
    region: np.ndarray | None = None
    """The artist's mask: 255 where the painting is to be used. None means everywhere."""
    grain: np.ndarray | None = None
    """Larger than the frame, around 128: the detail that the frame's size cannot hold.

    A camera's is grey, in levels. A file's is RGB, in steps of COLOUR_GRAIN levels.
    """

    beneath: np.ndarray | None = None
    """RGBA: where paint was laid on screen, what the sheet showed there. Bare paper is white."""
    changes: tuple[tuple[int, Part], ...] = ()
    """The last few revisions before this, oldest first, each with the part that changed next."""
    opacity: np.ndarray | None = None
    """Where the painting is thin paint mixed with the frame, that paint's share. None is all."""
    pins: Mapping[str, Pin] = field(default_factory=dict)
    """The layers that the painter has pinned, by the names in PINS."""
    fine: Layer | None = None
    """All its paint as a brush on a screen left it, or a see-through file. It has no grain."""
    coat: Layer | None = None
    """The first coat that was laid for the painter, without their own strokes."""
    paper: np.ndarray | None = None
    """Above 0 where white paper lies under its fine paint, and not the frame."""

    def changed_since(self, revision: int) -> Part | None:
        """The box around all that differs from an earlier revision. None if that is not known."""
        revisions = [each for each, _ in self.changes]
        if revision not in revisions:
            return None
        return box_around([part for _, part in self.changes[revisions.index(revision) :]])

    def after(self, old: "Keyframe", part: Part | None) -> "Keyframe":
        """As the revision that follows `old`, and differs from it only in that part, if given."""
        changes = (*old.changes[-KEPT_CHANGES:], (old.revision, part)) if part else ()
        return replace(self, changes=changes)

    def cropped(self, part: Part, size: Size) -> tuple["Keyframe", Part]:
        """A little more than a part of it, as it is at another size, and where that lies there."""
        sides = [
            self.mask.shape,
            size[::-1],
            (self.mask if self.grain is None else self.grain).shape,
        ]
        spans = []
        for span, lengths in zip(part, zip(*sides, strict=False), strict=True):
            periods = math.gcd(*lengths)  # Only whole ones can be resized apart from the rest.
            first, last = span.start * periods // lengths[0], -(-span.stop * periods // lengths[0])
            spans.append([slice(first * n // periods, last * n // periods) for n in lengths])
        own, there, fine = zip(*spans, strict=True)
        part, size = (
            (own[0], own[1]),
            (there[1].stop - there[1].start, there[0].stop - there[0].start),
        )
        crop = Keyframe(
            self.number, self.frame[part], self.painting[part], self.mask[part],
            grain=None if self.grain is None else self.grain[fine],
            opacity=None if self.opacity is None else self.opacity[part],
            paper=None if self.paper is None else self.paper[part],
        )  # fmt: skip
        if self.fine and size[0] > crop.frame.shape[1]:
            crop = replace(crop, fine=Layer.of(self.fine.read(part), self.fine.scale))
        return crop.resized(size, self), (there[0], there[1])

    def paint_in(self, part: Part, size: Size) -> tuple[np.ndarray, tuple[int, int]]:
        """A part's paint as premultiplied RGBA, in a picture of this size, and its corner there."""
        key, there = self.cropped(part, size)
        if key.opacity is None:
            pixels = premultiplied(stacked(key.painting, key.mask))
        else:
            colours = cv2.subtract(key.painting, faded(key.frame, ~key.opacity))
            colours = cv2.min(colours, cv2.merge([key.opacity] * 3))
            pixels = faded(stacked(colours, key.opacity), key.mask)
        rows, columns = (
            slice(span.start * side // own - outer.start, span.stop * side // own - outer.start)
            for span, outer, side, own in zip(part, there, size[::-1], self.mask.shape, strict=True)
        )
        return pixels[rows, columns], (there[1].start + columns.start, there[0].start + rows.start)

    def repainted(self, other: "Keyframe") -> "Keyframe":
        """With another's paint in place of its own."""
        pins = {**self.pins, **other.pins}
        return replace(
            other, frame=self.frame, revision=self.revision, region=self.region, pins=pins
        )

    def as_layer(self, least_scale: int) -> Layer:
        """Its paint, with all the detail that it has."""
        own = size_of(self.frame)
        blank = Layer(own, max(least_scale, round(self.finest_size[0] / own[0])))
        if self.fine and self.fine.scale == blank.scale:
            return self.fine
        if not self.painted:
            return blank
        return Layer.of(self.paint_in(blank.whole, blank.size)[0], blank.scale)

    def with_fine_paint(
        self, fine: Layer, part: Part, changed: np.ndarray | None = None
    ) -> "Keyframe":
        """With paint that differs from its own in a part, or only in a mask of that part."""
        small, painting, mask = fine.shrunk(part), self.painting.copy(), self.mask.copy()
        opacity = (mask if self.opacity is None else self.opacity).copy()
        painted = cv2.compare(alpha := cv2.extractChannel(small, 3), np.array(FAINTEST), cv2.CMP_GT)
        colours = cv2.copyTo(laid_over(small, self.frame[part]), painted, self.frame[part].copy())
        for whole, new in (painting, colours), (mask, painted), (opacity, alpha):
            whole[part] = new if changed is None else cv2.copyTo(new, changed, whole[part].copy())
        return replace(self, painting=painting, mask=mask, opacity=opacity, fine=fine, grain=None)

    @cached_property
    def painted(self) -> bool:
        return bool(self.mask.any())

    @property
    def pinned(self) -> bool:
        return any(pin.shown and pin.paint.tiles for pin in self.pins.values())

    @property
    def shows(self) -> bool:
        return self.painted or self.pinned

    @cached_property
    def painted_share(self) -> float:
        return np.count_nonzero(self.mask) / self.mask.size

    @cached_property
    def finished(self) -> bool:
        """Whether it is painted all over, but for specks."""
        return cv2.countNonZero(self.mask) > 0.99 * self.mask.size

    @cached_property
    def opaque(self) -> bool:
        return bool(self.mask.min() == 255)

    @cached_property
    def _masked(self) -> "Keyframe":
        return replace(self, mask=np.minimum(self.mask, cast(np.ndarray, self.region)), region=None)

    @property
    def in_use(self) -> "Keyframe":
        """What the trainer and the engines get: the paint within the region."""
        return self if self.region is None else self._masked

    @cached_property
    def _soft(self) -> bool:
        return cv2.countNonZero(cv2.inRange(self.mask, np.array(1), np.array(254))) > 0

    def resized(self, size: Size, whole: "Keyframe | None" = None) -> "Keyframe":
        """If it is a crop, as its `whole` would be."""
        if size == size_of(self.frame):
            return self
        frame, larger = resize(self.frame, size), size[0] > self.frame.shape[1]
        if (whole or self)._soft:
            mask = cv2.resize(self.mask, size)
        else:
            mask = cv2.threshold(rescaled(self.mask, size), HALF, 255, cv2.THRESH_BINARY)[1]
        if self.fine and larger:
            pixels = rescaled(self.fine.read(), size)
            if self.paper is not None:
                paper = cv2.compare(cv2.resize(self.paper, size), np.array(0), cv2.CMP_GT)
                pixels = laid_over(pixels, cv2.merge([paper] * 4))
            painting, opacity = laid_over(pixels, frame), cv2.extractChannel(pixels, 3)
        else:
            painting = resize(self.painting, size)
            opacity = None if self.opacity is None else resize(self.opacity, size)
        if self.grain is not None and larger:
            grain, step = resize(self.grain, size), COLOUR_GRAIN
            if grain.ndim == 2:
                grain, step = cv2.cvtColor(grain, cv2.COLOR_GRAY2RGB), 1
            painting = cv2.addWeighted(painting, 1, grain, step, -128 * step)
        return Keyframe(
            self.number, frame, painting, mask, self.revision, opacity=opacity, pins=self.pins
        )

    @property
    def finest_size(self) -> Size:
        """That at which it was painted, read or loaded."""
        if self.fine:
            return self.fine.size
        return size_of(self.frame if self.grain is None else self.grain)

    def finest(self) -> "Keyframe":
        return self.resized(self.finest_size)

    def composite(self) -> np.ndarray:
        """The painting, with the plain frame where there is no paint."""
        return cv2.copyTo(self.painting, self.mask, self.frame.copy())
