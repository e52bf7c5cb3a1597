"""All that one picture is made of, and the picture that is drawn from that."""

from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.alpha import blend
from ..media.pictures.images import Size, shrink, size_of
from ..synthesis.motion.drawing import NEAR, draw_through, words
from ..synthesis.motion.fields import length, weighted
from .items import Item, Sprite

SNAP = 2
"""Carried paint has been resampled once already. So three pixels in four are plain copies."""
MOSTLY_SOLID = 0.1
"""With a greater share of it sheer, picking that out costs more than blending it all."""


def render(items: Iterable[Item], size: Size) -> np.ndarray:
    """RGBA. The first item must cover it all."""
    out = np.empty((size[1], size[0], 4), np.uint8)
    for item in items:
        item.draw(out)
    return out


def _video(frame: np.ndarray, size: Size) -> np.ndarray:
    return cv2.cvtColor(shrink(frame, size), cv2.COLOR_RGB2RGBA)


def _on_video(paint: np.ndarray, video: np.ndarray) -> np.ndarray:
    """Most paint is solid or absent, and is only copied."""
    alpha = cv2.extractChannel(paint, 3)
    sheer = cv2.inRange(alpha, (1,), (254,))
    if cv2.countNonZero(sheer) > MOSTLY_SOLID * sheer.size:
        return blend(paint, video, alpha)
    at = np.flatnonzero(sheer.ravel() > 0)
    mixed = [each.reshape(-1, 1, *each.shape[2:]).take(at, 0) for each in (paint, video, alpha)]
    cv2.copyTo(paint, alpha, video)
    if len(at):
        words(video).put(at, words(blend(*mixed)))
    return video


class Drawing(NamedTuple):
    size: Size
    paint: np.ndarray | None
    """RGBA, which is never changed. None if the things are all that has been painted."""
    things: list[Sprite]
    opaque: bool = False
    """Whether the paint is known to leave no video showing."""

    def carried(self, flow: np.ndarray, mobile: np.ndarray) -> "Drawing":
        """In a later frame, whose flow leads back to this one's. Only `mobile` paint goes along."""
        paint = self.paint
        shifts = weighted(flow, mobile)
        if self.paint is not None and (moving := length(shifts) > 0).any():
            shifts = cv2.transform(shifts, np.diag(np.divide(self.size, size_of(flow))))
            opacity = cv2.dilate(moving.view(np.uint8), NEAR)
            draw_through(paint := self.paint.copy(), self.paint, shifts, opacity, snap=SNAP)
        return self._replace(paint=paint, things=[each.carried(flow) for each in self.things])

    def picture(self, frame: np.ndarray) -> np.ndarray:
        """Four channels, of which the last means nothing."""
        if (out := self.paint) is None:
            out = _video(frame, self.size)
        elif not self.opaque:
            out = _on_video(out, _video(frame, self.size))
        elif self.things:
            out = out.copy()
        for sprite in self.things:
            sprite.draw(out)
        return out


class DrawList(NamedTuple):
    size: Size
    paint: list[Item]
    """From back to front."""
    things: list[Sprite]
    opaque: bool

    def draw(self) -> Drawing:
        paint = render(self.paint, self.size) if self.paint else None
        return Drawing(self.size, paint, self.things, self.opaque)
