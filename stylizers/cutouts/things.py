"""Lifting what people were given, such as a hat, off a painting that keeps to its photo."""

from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import grown, regions_touching, where
from ...tracking.rig.anatomy import TRUNK
from ...tracking.rig.cast import Cast, PaintedPerson
from ...tracking.rig.pieces import Matte
from .canvas import Canvas
from .dolls import UNJOINTED, Doll
from .texture import Fill, window

CLEARANCE = 2
"""Small pixels around a thing in which the paint behind it is replaced too."""
PIECE, MARKS = 0.3, 4
"""The side of the pieces that fill in for a thing, in face widths. Of those, only what is finer
than so many small pixels is kept."""


class Things(NamedTuple):
    """Both are at the small size."""

    mask: np.ndarray
    beneath: np.ndarray
    """RGBA: what the network paints there."""


def _rounded_off(canvas: Canvas, mask: np.ndarray) -> np.ndarray:
    """With the margin, into which what the picture's edge cuts runs on to a blunt point."""
    whole = np.pad(mask, canvas.margin, "edge")
    outside = canvas.padded(np.zeros_like(mask), 255)
    depth, beyond = (cv2.distanceTransform(each, cv2.DIST_L2, 3) for each in (whole, outside))
    return where(depth > beyond)


def _doll(canvas: Canvas, painted: PaintedPerson, mask: np.ndarray) -> Doll:
    rim = grown(mask, CLEARANCE + 2)
    beyond = grown(_rounded_off(canvas, mask), 2) & canvas.padded(np.zeros_like(mask), 255)
    side, within = PIECE * painted.face.width, _rounded_off(canvas, rim)
    masks = {label: where(painted.labels == label) for label in (TRUNK, *painted.bones)}
    mattes = {
        label: Matte.of(
            *(_rounded_off(canvas, each & own) for each in (mask, mask, rim)), margin=canvas.margin
        )
        for label, own in (masks | {UNJOINTED: rim}).items()
        if (mask & own).any()
    }
    return Doll(canvas.fill(canvas.padded(mask), beyond, side, within=within), None, mattes, None)


def lift_things(
    canvas: Canvas, cast: Cast, things: Things
) -> tuple[Fill, dict[PaintedPerson, Doll]]:
    """The painting without them, and for each person those that touch them."""
    dolls, left, zoom = {}, things.mask, canvas.zoom[0]
    for painted in cast:
        if (own := regions_touching(left, painted.reach)).any():
            dolls[painted], left = _doll(canvas, painted, own), left & ~own
    hole = grown(things.mask & ~left, CLEARANCE)
    known = ~grown(things.mask, CLEARANCE)
    back = canvas.fill(
        canvas.padded(known),
        canvas.padded(hole),
        PIECE * cast[0].face.width,
        within=canvas.padded(~(0 * hole)),
    )
    broad = cv2.blur(back.paint, (round(MARKS * zoom) | 1,) * 2)
    beneath = window(
        cv2.resize(things.beneath, size_of(canvas.paint)), (*back.corner, *size_of(broad))
    )
    paint = cv2.add(cv2.subtract(back.paint, broad, dtype=cv2.CV_16S), beneath, dtype=cv2.CV_8U)
    paint[..., 3] = 255
    return Fill(back.corner, paint, back.hole), dolls
