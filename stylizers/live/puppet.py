"""One painting as sheets that can be drawn through its follower's fields."""

import time
from concurrent.futures import Future, ThreadPoolExecutor

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...synthesis.masks import where
from ...synthesis.motion.drawing import NEAR, draw_through
from ...synthesis.motion.fields import box, length
from ...synthesis.motion.flow import warp
from ...synthesis.motion.parts import changed_part, with_rim
from ..tracking.follower import Follower
from ..tracking.layers import Layer
from ..tracking.silhouettes import continued, through
from .cutout import Cutout, cut_out

CRISPNESS = 0.03
"""Mixing neighbouring pixels dulls the grain. This much of the Laplacian puts it back."""

RECUT_S = 1.5
"""While the artist paints, the subject is cut out anew no more often than this."""

_cutter = ThreadPoolExecutor(1, "cutter")


class Texture:
    def __init__(self, size: Size) -> None:
        self.paint = np.zeros((size[1], size[0], 4), np.uint8)
        self._crisp = np.zeros_like(self.paint)

    def repaint(self, paint: np.ndarray) -> None:
        if part := changed_part(self.paint, paint, 1):
            side, (outer, inner) = -CRISPNESS, with_rim(part, size_of(paint), 1)
            kernel = np.array([[0, side, 0], [side, 1 - 4 * side, side], [0, side, 0]])
            self.paint[part] = paint[part]
            self._crisp[part] = cv2.filter2D(paint[outer], -1, kernel)[inner]

    def draw(self, out: np.ndarray, field: np.ndarray, opacity: np.ndarray) -> None:
        """Where the field is zero, it is the painting to the bit."""
        moving = cv2.dilate(where(length(field)), NEAR)
        if not moving.any():
            return draw_through(out, self.paint, field, opacity)
        shifts = cv2.transform(field, np.diag(np.divide(size_of(out), size_of(field))))
        resting = where((opacity >= 1) & (moving == 0))
        draw_through(out, self._crisp, shifts, opacity * (cv2.erode(resting, NEAR) == 0))
        if resting.any():
            draw_through(out, self.paint, shifts, resting * np.float32(2 / 255))


class Puppet:
    def __init__(self, size: Size) -> None:
        self.size, self._front, self._back = size, Texture(size), Texture(size)
        self._drawn: Keyframe | None = None
        self._cut: Keyframe | None = None
        self._cut_at = 0.0
        self._cutting: Future[Cutout] | None = None
        self._cutout: Cutout | None = None

    def dress(self, follower: Follower, paint: np.ndarray, live: bool) -> None:
        """Take the newest pose and RGBA paint.

        That shows at once, and is cut out a moment later.
        """
        self._follower, before = follower, self._cutout
        study = follower.study if follower.background else None
        due = not (live and before) or time.monotonic() > self._cut_at + RECUT_S
        if study and due and not self._cutting and self._cut is not follower.keyframe:
            self._cutting = _cutter.submit(cut_out, paint.copy(), where(study.mask > 0.5))
            self._cut, self._cut_at = follower.keyframe, time.monotonic()
        if self._cutting and (self._cutting.done() or not (live and before)):
            cutting, self._cutting = self._cutting, None
            self._cutout = cutting.result()  # If it raises, later frames keep the last cut.
        if self._drawn is follower.keyframe and self._cutout is before:
            return
        self._drawn = follower.keyframe
        self._front.repaint(paint)
        if (cutout := self._cutout) and study:
            self._back.repaint(cv2.copyTo(cutout.behind, cutout.hidden, paint.copy()))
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

    def carry(self, out: np.ndarray, share: np.ndarray, picture: np.ndarray, blank: int) -> None:
        """Like `draw`, for another RGBA picture that is laid out like the painting."""
        for layer in self._follower.layers:
            source = picture
            if layer is self._follower.background and self._cutout:
                source = cv2.copyTo(
                    np.full_like(picture, blank), self._cutout.hidden, picture.copy()
                )
            shifts = cv2.transform(layer.shown, np.diag(np.divide(self.size, size_of(share))))
            draw_through(out, source, shifts, self._opacity(layer, layer.shown) * share)

    def backdrop(self) -> np.ndarray:
        """The lowest sheet at rest."""
        return (self._back if self._follower.background else self._front).paint.copy()

    def draw(
        self, out: np.ndarray, share: np.ndarray, wobble: np.ndarray | None, on_backdrop: bool
    ) -> None:
        """Lay the paint over an RGBA picture, as far as the keyframe's `share` of each cell."""
        background, open_to_view, sheets = self._follower.background, share, []
        for layer in reversed(self._follower.layers):
            field = layer.shown if wobble is None else layer.shown + wobble
            opacity = self._opacity(layer, field)
            if layer is not background:
                sheets.append((self._front, field, opacity * open_to_view))
            elif field.any() or not on_backdrop:
                sheets.append((self._back, field, opacity * open_to_view))
            open_to_view = open_to_view * (cv2.erode(where(opacity > 0.999), NEAR) == 0)
        for sheet, field, opacity in reversed(sheets):
            sheet.draw(out, field, opacity)
