"""A painting with a margin all round, whose masks are at the tracker's small size."""

from functools import cached_property

import cv2
import numpy as np

from ...media.pictures.images import Size, shrink, size_of
from ...rendering.textures import Fill, window
from ...synthesis.masks import where
from ...synthesis.strokes.inpainting import diffused, inpaint
from ...tracking.subjects.silhouettes import MARGIN

TAPER = 0.9
"""What the picture's top or side cuts off narrows by so many pixels for each that it runs on."""
CONTEXT = 8
"""Small pixels around what is filled that are kept with it."""


class Canvas:
    def __init__(self, paint: np.ndarray, small: Size) -> None:
        """`paint` is RGBA."""
        self.paint = paint
        self.small = shrink(paint, small)
        self.margin, self.zoom = round(MARGIN * max(small)), np.divide(size_of(paint), small)

    def padded(self, mask: np.ndarray, value: int = 0) -> np.ndarray:
        return np.pad(mask, self.margin, constant_values=value)

    @cached_property
    def _least_depth(self) -> np.ndarray:
        """How far inside a continued mask each pixel must be, to be kept."""
        (width, height), rim = size_of(self.small), self.margin
        inside = self.padded(np.full((height, width), 255, np.uint8))
        inside[rim:, rim : rim + width] = 255
        beyond = cv2.distanceTransform(~inside, cv2.DIST_L2, 3) / max(rim, 1)
        return np.where(beyond < 0.9, TAPER * rim * beyond**2, np.inf)

    def continued(self, mask: np.ndarray) -> np.ndarray:
        """With the margin. A body runs on below the picture, and a head rounds off above it."""
        whole = np.pad(mask, self.margin, "edge")
        if not whole[self._least_depth > 0].any():
            return whole
        return where(cv2.distanceTransform(whole, cv2.DIST_L2, 3) > self._least_depth)

    def fill(
        self,
        known: np.ndarray,
        hole: np.ndarray,
        side: float,
        lent: np.ndarray | None = None,
        within: np.ndarray | None = None,
    ) -> Fill:
        """From masks with the margin, and pieces of `side` small pixels.

        It is cropped to the two masks, and to anything else that is to lie `within` it.
        """
        left, top, width, height = cv2.boundingRect(
            np.max([known, hole, hole if within is None else within], axis=0)
        )
        low = np.maximum([left - CONTEXT, top - CONTEXT], 0)
        high = np.minimum([left + width + CONTEXT, top + height + CONTEXT], size_of(hole))
        corner, end = (
            np.rint((each - self.margin) * self.zoom).astype(int) for each in (low, high)
        )
        size = max(2, int(end[0] - corner[0])), max(2, int(end[1] - corner[1]))
        onto = np.column_stack(
            [np.diag(1 / self.zoom), (corner + 0.5) / self.zoom - 0.5 + self.margin]
        )

        def enlarged(mask: np.ndarray) -> np.ndarray:
            return where(
                cv2.warpAffine(
                    mask,
                    onto,
                    size,
                    None,
                    cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR,
                    cv2.BORDER_REPLICATE,
                )
                > 127
            )

        x, y = corner.tolist()
        paint = window(self.paint, (x, y, *size))
        inner = hole[self.margin :, self.margin :][: len(self.small), : self.small.shape[1]]
        hidden = enlarged(np.pad(inner, self.margin, "edge"))
        known = enlarged(known & ~hole)
        hole = enlarged(hole)
        # Only paint is copied. Whether there is any goes by what is near, or by the edge.
        cell, alpha = max(2, round(4 * self.zoom[0])), cv2.extractChannel(paint, 3)
        if hole.any() and known.any() and alpha.min() < 255:
            within_picture = enlarged(self.padded(np.full(self.small.shape[:2], 255, np.uint8)))
            alpha = cv2.copyTo(
                where(diffused(paint, known, hole, cell)[..., 3] > 127),
                cv2.bitwise_and(hole, within_picture),
                alpha,
            )
        known, source = known & where(paint[..., 3] > 250), where(paint[..., 3] > 250) & ~hole
        if hole.any() and known.any():
            paint = inpaint(
                paint,
                known,
                hole,
                side * self.zoom[0],
                None if lent is None else enlarged(lent) & source,
            )
        alpha = alpha if known.any() else cv2.subtract(alpha, hole)
        # Past a bare edge nothing is made up, so that paint which comes there later runs on.
        return Fill((x, y), cv2.insertChannel(alpha, paint, 3), hole & (hidden | where(alpha > 0)))
