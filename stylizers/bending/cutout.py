"""Cutting a painting into its background and what stands before that."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.masks import grown, shrunk, where
from ..rig.cast import Cast, PaintedPerson
from .canvas import Canvas
from .dolls import Doll, cut_doll, painted_silhouettes
from .overshoot import painted_subject
from .texture import Fill

OVERSHOOT = 0.3
"""How far outside its silhouette a subject's paint may lie, as a share of the subject's size."""
PIECE = 0.11
"""The side of the pieces that fill the background, as a share of the picture's mean side."""


@dataclass(frozen=True, eq=False)
class Cutout:
    back: Fill
    """The lowest layer."""
    front: Fill | None = None
    matte: np.ndarray | None = None
    """For a subject that is no person. For each cell: 255 on its paint, falling off outside."""
    dolls: dict[PaintedPerson, Doll] = field(default_factory=dict)


def _behind(canvas: Canvas, hidden: np.ndarray, foreign: np.ndarray) -> Fill:
    """The picture with its margin and the `hidden` part filled, from all that is not `foreign`."""
    hidden, foreign = (canvas.padded(mask, 255) for mask in (hidden, foreign))
    return canvas.fill(~foreign, hidden, PIECE * np.sqrt(canvas.small[..., 0].size))


def cut_out(canvas: Canvas, silhouette: np.ndarray | None, cast: Cast) -> Cutout:
    """`silhouette` is that of the photo's subject at the grid's size, if it has no `cast`."""
    small, nothing = size_of(canvas.small), np.zeros(canvas.small.shape[:2], np.uint8)
    if cast:
        outlines = painted_silhouettes(canvas.small, cast)
        anyone = np.bitwise_or.reduce(list(outlines.values()))
        dolls = {
            painted: cut_doll(canvas, painted, own, anyone) for painted, own in outlines.items()
        }
        return Cutout(_behind(canvas, hidden := grown(anyone, Doll.CLEARANCE), hidden), dolls=dolls)
    if silhouette is None:
        return Cutout(_behind(canvas, nothing, nothing))
    reach = OVERSHOOT * np.sqrt(cv2.countNonZero(silhouette))
    subject = grown(
        painted_subject(shrink(canvas.small, size_of(silhouette)), silhouette, reach), 1.5
    )
    matte = cv2.blur(grown(subject, 3), (3, 3))
    hidden, subject = (
        where(cv2.resize(mask, small) > 127) for mask in (shrunk(where(matte == 255), 2), subject)
    )
    runs_on = grown(canvas.continued(subject), 6) & canvas.padded(nothing, 255)
    front = canvas.fill(
        canvas.padded(subject),
        runs_on,
        PIECE * np.sqrt(nothing.size),
        within=canvas.padded(~nothing),
    )
    return Cutout(_behind(canvas, hidden, hidden | subject), front, matte)
