"""A frame with its painting laid flat on it, as the engines and the trainer take it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import cv2
import numpy as np

from ..pictures.images import Size, resize, size_of, stacked
from ..pictures.rects import Rect, around, covering, extent_of, whole_of
from .alpha import faded, laid_over, premultiplied
from .document import BENEATH, COAT, PAINT, PROXY, Document, mask_at, on_frame
from .layers import Layer
from .pins import Pin
from .projection import Projection, projection_of

FINEST_PIXELS = 3840 * 2160
"""No picture is drawn larger."""
WORTH_KEEPING = 1.2
"""Paint is drawn from its own detail if it is this many times finer than its frame."""
KEPT_CHANGES = 200
"""Some seconds of a pen's."""

Changes = tuple[tuple[int, Rect], ...]
"""The last few revisions, oldest first, each with the part that changed next."""


def changed_since(changes: Changes, revision: int) -> Rect | None:
    """The box around all that differs from an earlier revision. None if that is not known."""
    revisions = [each for each, _ in changes]
    if revision not in revisions:
        return None
    return around([rect for _, rect in changes[revisions.index(revision) :]])


def with_change(changes: Changes, revision: int, rect: Rect | None) -> Changes:
    return (*changes[-KEPT_CHANGES:], (revision, rect)) if rect else ()


@dataclass(frozen=True, eq=False)
class Keyframe:
    """The arrays never change: new paint makes a new Keyframe."""

    number: int
    frame: np.ndarray
    painting: np.ndarray
    mask: np.ndarray
    """255 where there is paint."""
    revision: int = 0
    """Higher for each later painting, across all keyframes."""
    changes: Changes = ()
    opacity: np.ndarray | None = None
    """Where the painting is thin paint mixed with the frame, that paint's share. None is all."""
    pins: Mapping[str, Pin] = field(default_factory=dict)
    """The layers that the painter has pinned, by the names in PINS."""
    fine: Layer | None = None
    """Its document's paint, if that is finer than the frame."""
    beneath: Layer | None = None
    coat: Layer | None = None
    """These two are its document's layers of those names."""
    projection: Projection | None = None
    paper: np.ndarray | None = None
    """Above 0 where white paper lies under its fine paint, and not the frame."""

    @classmethod
    def of(cls, number: int, frame: np.ndarray, document: Document) -> "Keyframe":
        pixels = document.layer(PROXY).read()
        painting, mask = on_frame(pixels, frame)
        alpha = cv2.extractChannel(pixels, 3)
        opacity = alpha if cv2.norm(alpha, mask, cv2.NORM_INF) else None
        return cls(number, frame, painting, mask, opacity=opacity).with_layers_of(document)

    def with_layers_of(self, document: Document) -> "Keyframe":
        paint = document.layer(PAINT)
        fine = paint if paint.size[0] >= WORTH_KEEPING * self.frame.shape[1] else None
        return replace(
            self,
            pins=document.pins,
            fine=fine,
            beneath=document.layers.get(BENEATH),
            coat=document.layers.get(COAT),
            projection=projection_of(self.frame, document),
        )

    @cached_property
    def _projected(self) -> "Keyframe | None":
        if not (self.projection and self.projection.photo.shape == self.frame.shape):
            return None
        return replace(self, frame=self.projection.photo, projection=None)

    @property
    def projected(self) -> "Keyframe":
        """As the live engine and its network take it."""
        return self._projected or self

    def retouched(self, document: Document, rect: Rect) -> "Keyframe":
        """For a document that differs from its own only in a part."""
        pixels = document.layer(PROXY).read(rect)
        painting = self.painting.copy()
        mask = self.mask.copy()
        opacity = (mask if self.opacity is None else self.opacity).copy()
        painting[rect], mask[rect] = on_frame(pixels, self.frame[rect])
        opacity[rect] = pixels[..., 3]
        thin = opacity if cv2.norm(opacity, mask, cv2.NORM_INF) else None
        return replace(self, painting=painting, mask=mask, opacity=thin).with_layers_of(document)

    def changed_since(self, revision: int) -> Rect | None:
        return changed_since(self.changes, revision)

    def changed_from(self, last: "Keyframe") -> Rect | None:
        """Where its paint may differ from an earlier one's. None if it does nowhere."""
        if last.painting is self.painting and last.mask is self.mask:
            return None
        return self.changed_since(last.revision) or whole_of(self.mask)

    def after(self, old: "Keyframe", rect: Rect | None) -> "Keyframe":
        """As the revision that follows `old`, and differs from it only in that part, if given."""
        return replace(self, changes=with_change(old.changes, old.revision, rect))

    def cropped(self, rect: Rect, size: Size) -> tuple["Keyframe", Rect]:
        """A little more than a part of it, as it is at another size, and where that lies there."""
        spans = []
        for span, lengths in zip(rect, zip(self.mask.shape, size[::-1], strict=True), strict=True):
            periods = math.gcd(*lengths)  # Only whole ones can be resized apart from the rest.
            first = span.start * periods // lengths[0]
            last = -(-span.stop * periods // lengths[0])
            spans.append([slice(first * n // periods, last * n // periods) for n in lengths])
        own, there = zip(*spans, strict=True)
        return self._rect_at((own[0], own[1]), size, (there[0], there[1])), (there[0], there[1])

    def resized(self, size: Size) -> "Keyframe":
        own = size_of(self.frame)
        return self if size == own else self._rect_at(Layer(own).whole, size, Layer(size).whole)

    def _fine_at(self, size: Size, there: Rect, rect: Rect) -> np.ndarray:
        assert self.fine
        pixels = self.fine.sampled(size, there)
        if self.paper is None:
            return pixels
        paper = cv2.resize(self.paper[rect], size_of(pixels))
        return laid_over(pixels, cv2.merge([cv2.compare(paper, np.array(0), cv2.CMP_GT)] * 4))

    def _mask_at(self, rect: Rect, extent: Size) -> np.ndarray:
        soft = self._soft
        return cv2.resize(self.mask[rect], extent) if soft else mask_at(self.mask[rect], extent)

    def _rect_at(self, rect: Rect, size: Size, there: Rect) -> "Keyframe":
        """A `rect` of it, which lies `there` in a picture of this size."""
        extent = extent_of(there)
        frame = resize(self.frame[rect], extent)
        if self.fine and size[0] > self.frame.shape[1]:
            pixels = self._fine_at(size, there, rect)
            painting = laid_over(pixels, frame)
            opacity = cv2.extractChannel(pixels, 3)
        else:
            painting = resize(self.painting[rect], extent)
            opacity = None if self.opacity is None else resize(self.opacity[rect], extent)
        mask = self._mask_at(rect, extent)
        return Keyframe(
            self.number, frame, painting, mask, self.revision, opacity=opacity, pins=self.pins
        )

    def paint_in(self, rect: Rect, size: Size) -> tuple[np.ndarray, tuple[int, int]]:
        """A part's paint as premultiplied RGBA, in a picture of this size, and its corner there."""
        wanted = covering(rect, size_of(self.frame), size)
        corner = wanted[1].start, wanted[0].start
        if self.fine and size[0] > self.frame.shape[1]:
            pixels = self._fine_at(size, wanted, rect)
            return faded(pixels, self._mask_at(rect, size_of(pixels))), corner
        key, there = self.cropped(rect, size)
        if key.opacity is None:
            pixels = premultiplied(stacked(key.painting, key.mask))
        else:
            colours = cv2.subtract(key.painting, faded(key.frame, ~key.opacity))
            colours = cv2.min(colours, cv2.merge([key.opacity] * 3))
            pixels = faded(stacked(colours, key.opacity), key.mask)
        rows, columns = (
            slice(span.start - outer.start, span.stop - outer.start)
            for span, outer in zip(wanted, there, strict=True)
        )
        return pixels[rows, columns], corner

    @cached_property
    def painted(self) -> bool:
        return bool(self.mask.any())

    @property
    def pinned(self) -> bool:
        return any(pin.shown for pin in self.pins.values())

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

    def within(self, region: np.ndarray | None) -> "Keyframe":
        """With only the paint inside the artist's mask."""
        return self if region is None else replace(self, mask=np.minimum(self.mask, region))

    @cached_property
    def _soft(self) -> bool:
        return cv2.countNonZero(cv2.inRange(self.mask, np.array(1), np.array(254))) > 0

    @property
    def finest_size(self) -> Size:
        """That at which it was painted, read or loaded."""
        return self.fine.size if self.fine else size_of(self.frame)

    def finest(self) -> "Keyframe":
        return self.resized(self.finest_size)

    def composite(self) -> np.ndarray:
        """The painting, with the plain frame where there is no paint."""
        return cv2.copyTo(self.painting, self.mask, self.frame.copy())


def photos_of(keyframes: Mapping[int, Keyframe]) -> list[np.ndarray]:
    return [key.frame for key in keyframes.values()]
