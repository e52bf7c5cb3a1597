"""All that one picture is made of, and the picture that is drawn from that."""

from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.alpha import blend
from ..media.pictures.images import Size, shrink, size_of
from ..synthesis.masks import grown
from ..synthesis.mattes import lay_behind
from ..synthesis.motion.drawing import NEAR, draw_through, words
from ..synthesis.motion.fields import length, weighted
from .items import Item, Scenery, Sprite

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


class Behind(NamedTuple):
    matte: np.ndarray
    """uint8, of any size: 255 on the people."""
    scenery: list[Scenery]
    things: list[Sprite]
    """Those on the wall. Both are from back to front."""
    overrun: int = 0
    """Pixels by which the matte is grown."""

    @property
    def clear(self) -> bool:
        return any(each.erases for each in self.scenery)

    def draw(self, out: np.ndarray, frame: np.ndarray) -> None:
        matte = cv2.resize(
            grown(self.matte, self.overrun) if self.overrun else self.matte, size_of(out)
        )
        for pixels, erases in self.scenery:
            pixels = _video(frame, size_of(out)) if pixels is None else pixels
            lay_behind(words(out), words(pixels), 0, 0, matte, erases)
        for sprite in self.things:
            lay_behind(words(out), words(sprite.pixels), *sprite.corner, matte, False)


class Drawing(NamedTuple):
    size: Size
    paint: np.ndarray | None
    """RGBA, which is never changed. None if the things are all that has been painted."""
    things: list[Sprite]
    opaque: bool = False
    """Whether the paint is known to leave no video showing."""
    behind: Behind | None = None

    @property
    def clear(self) -> bool:
        return bool(self.behind and self.behind.clear)

    def carried(self, flow: np.ndarray, mobile: np.ndarray, matte: np.ndarray | None) -> "Drawing":
        """In a later frame, whose flow leads back to this one's. Only `mobile` paint goes along."""
        paint = self.paint
        shifts = weighted(flow, mobile)
        if self.paint is not None and (moving := length(shifts) > 0).any():
            shifts = cv2.transform(shifts, np.diag(np.divide(self.size, size_of(flow))))
            opacity = cv2.dilate(moving.view(np.uint8), NEAR)
            draw_through(paint := self.paint.copy(), self.paint, shifts, opacity, snap=SNAP)
        if (behind := self.behind) and matte is not None:
            behind = behind._replace(
                matte=matte, things=[each.carried(flow) for each in behind.things]
            )
        things = [each.carried(flow) for each in self.things]
        return self._replace(paint=paint, things=things, behind=behind)

    def picture(self, frame: np.ndarray) -> np.ndarray:
        """Four channels. Unless it is `clear`, the last means nothing."""
        if (out := self.paint) is None:
            out = _video(frame, self.size)
        elif not self.opaque:
            out = _on_video(out, _video(frame, self.size))
        elif self.things or self.behind:
            out = out.copy()
        if self.behind:
            self.behind.draw(out, frame)
        for sprite in self.things:
            sprite.draw(out)
        return out


class DrawList(NamedTuple):
    size: Size
    paint: list[Item]
    """From back to front."""
    things: list[Sprite]
    opaque: bool
    behind: Behind | None = None

    def draw(self) -> Drawing:
        paint = render(self.paint, self.size) if self.paint else None
        return Drawing(self.size, paint, self.things, self.opaque, self.behind)
