"""One painting as sheets that can be drawn through its follower's fields."""

import time
from concurrent.futures import Future, ThreadPoolExecutor

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...synthesis.masks import where
from ...synthesis.motion.fields import box, length
from ...synthesis.motion.flow import warp
from ...synthesis.motion.parts import Part, enlarged_part, part_where, warped_part
from ...synthesis.strokes.blending import over
from ..tracking.follower import Follower
from ..tracking.layers import Layer, continued, through
from .cutout import Cutout, cut_out

CRISPNESS = 0.03
"""Mixing neighbouring pixels dulls the grain. This much of the Laplacian puts it back."""

RECUT_S = 1.5
"""While the artist paints, the subject is cut out anew no more often than this."""

_cutter = ThreadPoolExecutor(1, "cutter")


class Sheet:
    def __init__(self, paint: np.ndarray) -> None:
        self.paint, self._crisp = paint, None

    def seen(self, field: np.ndarray, part: Part) -> np.ndarray:
        """Where the field is zero, it is the painting to the bit."""
        moving = where(cv2.dilate(length(field), np.ones((3, 3), np.uint8)))
        if not moving.any():
            return self.paint[part]
        if self._crisp is None:
            side = -CRISPNESS
            kernel = np.array([[0, side, 0], [side, 1 - 4 * side, side], [0, side, 0]])
            self._crisp = cv2.filter2D(self.paint, -1, kernel)
        seen = warped_part(self._crisp, field, part)
        if not moving.all():
            resting = enlarged_part(moving, size_of(self.paint), part) < 128
            cv2.copyTo(self.paint[part], resting.view(np.uint8), seen)
        return seen


class Puppet:
    def __init__(self, follower: Follower, size: Size) -> None:
        self._follower, self.size = follower, size
        self._drawn: Keyframe | None = None
        self._cut: Keyframe | None = None
        self._cut_at = 0.0
        self._cutting: Future[Cutout] | None = None
        self._cutout: Cutout | None = None

    def dress(self, paint: np.ndarray, live: bool) -> None:
        """Take the newest RGBA paint. It shows at once, and is cut out a moment later."""
        follower, before = self._follower, self._cutout
        study = follower.study if follower.background else None
        due = not (live and before) or time.monotonic() > self._cut_at + RECUT_S
        if study and due and not self._cutting and self._cut is not follower.keyframe:
            self._cutting = _cutter.submit(cut_out, paint.copy(), where(study.mask > 0.5))
            self._cut, self._cut_at = follower.keyframe, time.monotonic()
        if self._cutting and (self._cutting.done() or not (live and before)):
            self._cutout, self._cutting = self._cutting.result(), None
        if self._drawn is follower.keyframe and self._cutout is before:
            return
        self._drawn, self._front = follower.keyframe, Sheet(paint.copy())
        if (cutout := self._cutout) and study:
            self._back = Sheet(cv2.copyTo(cutout.behind, cutout.hidden, paint.copy()))
            self._matte = continued(cutout.matte / np.float32(255), study.mask)

    def _opacity(self, layer: Layer, field: np.ndarray) -> np.ndarray:
        # One who comes is whole before one who goes has faded, so nothing shows through them.
        opacity = np.full(field.shape[:2], min(1, 1.7 * layer.presence), np.float32)
        if layer is self._follower.background or not self._cutout:
            return opacity
        opacity *= through(self._matte, field)
        if layer.stranger:
            opacity *= warp(layer.stranger.outline, field)
        for other in self._follower.subjects:
            if not (other is layer or other.leaving or layer.leaving):
                opacity *= 1 - box(other.owned, 3)
        return opacity

    def draw(self, share: np.ndarray, wobble: np.ndarray | None) -> np.ndarray:
        """RGBA, which is right wherever the keyframe has a `share`."""
        out, size = self._front.paint.copy(), size_of(self._front.paint)
        needed = cv2.dilate(where(share), np.ones((3, 3), np.uint8))
        for layer in self._follower.layers:
            field = layer.shown if wobble is None else layer.shown + wobble
            opacity = cv2.min(cv2.convertScaleAbs(self._opacity(layer, field), alpha=255), needed)
            if part := part_where(opacity, size):
                sheet = self._back if layer is self._follower.background else self._front
                over(out[part], sheet.seen(field, part), enlarged_part(opacity, size, part))
        return out
