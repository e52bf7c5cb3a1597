"""Keyframes with their paintings, and reading them from an artist's files."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import cast

import cv2
import numpy as np

from ..pictures.images import Size, read_with_alpha, resize, size_of, within
from .fitting import check_shape, trimmed_to
from .pins import Pin

UNTOUCHED_SHARE = 0.15
"""A file in which this much equals the frame was painted over the frame, and only in part."""
FINEST_PIXELS, WORTH_KEEPING = 3840 * 2160, 1.2
"""A painting's detail is kept if it is this many times finer than its frame, up to this size."""
COLOUR_GRAIN = 2
"""A hairline of ink differs from its surroundings by more than the 127 levels that a byte holds."""
KEPT_CHANGES = 200
"""Some seconds of a pen's."""

Part = tuple[slice, slice]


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

    def changed_since(self, revision: int) -> Part | None:
        """The box around all that differs from an earlier revision. None if that is not known."""
        revisions = [each for each, _ in self.changes]
        if revision not in revisions:
            return None
        parts = [part for _, part in self.changes[revisions.index(revision) :]]
        rows, columns = (
            slice(min(span.start for span in axis), max(span.stop for span in axis))
            for axis in zip(*parts, strict=True)
        )
        return rows, columns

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
        pictures = self.frame[own], self.painting[own], self.mask[own]
        grain = None if self.grain is None else self.grain[fine]
        opacity = None if self.opacity is None else self.opacity[own]
        crop = Keyframe(self.number, *pictures, grain=grain, opacity=opacity)
        rows, columns = there
        return crop.resized((columns.stop - columns.start, rows.stop - rows.start), self), (
            rows,
            columns,
        )

    @cached_property
    def painted(self) -> bool:
        return bool(self.mask.any())

    @property
    def pinned(self) -> bool:
        return any(pin.shown for pin in self.pins.values())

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
        frame, painting = resize(self.frame, size), resize(self.painting, size)
        larger = size[0] > self.frame.shape[1]
        if (whole or self)._soft:
            mask = cv2.resize(self.mask, size)
        elif larger:
            mask = cv2.threshold(cv2.resize(self.mask, size), 127, 255, cv2.THRESH_BINARY)[1]
        else:
            mask = cv2.resize(self.mask, size, interpolation=cv2.INTER_NEAREST_EXACT)
        if self.grain is not None and larger:
            grain, step = resize(self.grain, size), COLOUR_GRAIN
            if grain.ndim == 2:
                grain, step = cv2.cvtColor(grain, cv2.COLOR_GRAY2RGB), 1
            painting = cv2.addWeighted(painting, 1, grain, step, -128 * step)
        opacity = None if self.opacity is None else resize(self.opacity, size)
        return Keyframe(
            self.number, frame, painting, mask, self.revision, opacity=opacity, pins=self.pins
        )

    def finest(self) -> "Keyframe":
        """At the size at which it was read or loaded."""
        return self if self.grain is None else self.resized(size_of(self.grain))

    def composite(self) -> np.ndarray:
        """The painting, with the plain frame where there is no paint."""
        return cv2.copyTo(self.painting, self.mask, self.frame.copy())


def laid_on(
    image: np.ndarray, alpha: np.ndarray, frame: np.ndarray, over_frame: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """A painting at its frame's size, and its mask. Thin paint lies over the frame.

    What is transparent is unpainted. So is what still shows the frame, if the picture is known to
    be painted `over_frame` or plainly is.
    """
    size = size_of(frame)
    if alpha.min() == 255:
        painting = np.ascontiguousarray(resize(trimmed_to(image, frame), size))
        mask = np.full(frame.shape[:2], 255, np.uint8)
    else:
        weighted = cv2.multiply(image, cv2.merge([alpha] * 3), scale=1 / 255)
        paint = resize(trimmed_to(np.dstack([weighted, alpha]), frame), size)
        shows = cv2.multiply(frame, cv2.merge([255 - paint[..., 3]] * 3), scale=1 / 255)
        painting, mask = cv2.add(paint[..., :3], shows), (paint[..., 3] > 25) * np.uint8(255)
    same = (cv2.absdiff(painting, frame).max(axis=2) <= 2).astype(np.uint8)
    untouched = cv2.morphologyEx(same, cv2.MORPH_OPEN, np.ones((5, 5), np.uint8)) > 0
    if over_frame or UNTOUCHED_SHARE < untouched.mean() < 1:
        mask[untouched] = 0
    return painting, mask


def grain_of(fine: np.ndarray, painting: np.ndarray) -> np.ndarray | None:
    """What a `fine` version of a painting adds to it, if that is worth keeping."""
    if fine.shape[1] < WORTH_KEEPING * painting.shape[1]:
        return None
    step = 1 / COLOUR_GRAIN
    return cv2.addWeighted(fine, step, resize(painting, size_of(fine)), -step, 128)


def keyframe_of(
    number: int, image: np.ndarray, alpha: np.ndarray, frame: np.ndarray, over_frame: bool = False
) -> Keyframe:
    """A picture `laid_on` its frame, which keeps its own finer detail."""
    painting, mask = laid_on(image, alpha, frame, over_frame)
    zoom = min(np.divide(size_of(image), size_of(frame)))
    size = within((round(zoom * frame.shape[1]), round(zoom * len(frame))), FINEST_PIXELS)
    if size[0] < WORTH_KEEPING * frame.shape[1]:
        return Keyframe(number, frame, painting, mask)
    fine = laid_on(image, alpha, resize(frame, size))[0]
    return Keyframe(number, frame, painting, mask, grain=grain_of(fine, painting))


def read_keyframe(number: int, path: Path, frame: np.ndarray, over_frame: bool = False) -> Keyframe:
    image, alpha = read_with_alpha(path)
    check_shape(path, size_of(image), size_of(frame))
    return keyframe_of(number, image, alpha, frame, over_frame)
