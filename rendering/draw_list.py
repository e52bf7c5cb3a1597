"""All that one picture is made of, from back to front."""

from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from ..media.paintings.alpha import blend
from ..media.pictures.images import Size, shrink
from .drift import Drift
from .items import Item, Sprite, Warp
from .pieces import Pieces


def render(items: Iterable[Item], size: Size) -> np.ndarray:
    """RGBA. The first item must cover it all."""
    out = np.empty((size[1], size[0], 4), np.uint8)
    for item in items:
        item.draw(out)
    return out


def _video(frame: np.ndarray, size: Size) -> np.ndarray:
    return cv2.cvtColor(shrink(frame, size), cv2.COLOR_RGB2RGBA)


class DrawList(NamedTuple):
    size: Size
    paint: list[Item]
    """Empty if the things are all that has been painted."""
    things: list[Sprite]
    opaque: bool
    """Whether the paint is known to leave no video showing."""

    def carried(self, flow: np.ndarray) -> "DrawList":
        """In a later frame, whose flow leads back to this one's."""
        if not flow.any():
            return self
        drift = Drift(flow)
        paint = [item.carried(drift) for item in self.paint]
        return self._replace(paint=paint, things=[each.carried(drift) for each in self.things])

    def without_pieces(self, cells: np.ndarray) -> "DrawList":
        """So that the paint beneath them shows in these cells."""
        paint = []
        for item in self.paint:
            if isinstance(item, Pieces):
                item = item._replace(opacity=item.opacity * (1 - cells))
            elif isinstance(item, Warp) and item.lowest:
                item = item._replace(opacity=np.maximum(item.opacity, cells))
            paint.append(item)
        return self._replace(paint=paint)

    def picture(self, frame: np.ndarray) -> np.ndarray:
        """Four channels, of which the last means nothing."""
        out = render(self.paint, self.size) if self.paint else _video(frame, self.size)
        if self.paint and not self.opaque:
            out = blend(out, _video(frame, self.size), cv2.extractChannel(out, 3))
        for sprite in self.things:
            sprite.draw(out)
        return out
