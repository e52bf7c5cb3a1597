"""Cutting a painting into its background and what stands before that."""

from dataclasses import dataclass, field
from functools import partial

import cv2
import numpy as np

from ...media.pictures.images import Size, shrink, size_of
from ...rendering.textures import Fill
from ...synthesis.masks import disc, grown, shrunk, where
from ...tracking.rig.building import Parting
from ...tracking.rig.cast import PaintedPerson
from ...tracking.subjects.silhouettes import continued
from .canvas import Canvas
from .overshoot import painted_subject
from .people import PersonCutout, cut_person, painted_silhouettes

OVERSHOOT = 0.3
"""How far outside its silhouette a subject's paint may lie, as a share of the subject's size."""
PIECE = 0.11
"""The side of the pieces that fill the background, as a share of the picture's mean side."""
CALM_LEVELS, CALMEST, LEAST_CALM = 60, 50, 0.08
"""They come from paint with weaker edges than the first, or from the calmest percentage of it,
unless less than the third's share of the room is calm."""


@dataclass(frozen=True, eq=False)
class Cutout:
    parting: Parting
    size: Size
    """Of the paint that it was cut from."""
    back: Fill
    """The lowest layer."""
    front: Fill | None = None
    matte: np.ndarray | None = None
    """For a subject that is no person. From 0 to 1 for each cell, `continued` past the edge."""
    people: dict[PaintedPerson, PersonCutout] = field(default_factory=dict)

    @property
    def fills(self) -> list[Fill]:
        of_people = (
            fill for person in self.people.values() for fill in (person.whole, person.under_arms)
        )
        return [fill for fill in (self.back, self.front, *of_people) if fill]


def _calm(small: np.ndarray) -> np.ndarray:
    """A mask of the paint with no outlines or edges of things in it. Those would be seen twice."""
    edges = cv2.morphologyEx(cv2.blur(small[..., :3], (2, 2)), cv2.MORPH_GRADIENT, disc(1.5)).max(
        axis=2
    )
    return where(edges < max(CALM_LEVELS, np.percentile(edges, CALMEST)))


def behind(canvas: Canvas, hidden: np.ndarray, foreign: np.ndarray) -> Fill:
    """The picture with its margin and the `hidden` part filled, from all that is not `foreign`."""
    hidden, foreign = (canvas.padded(mask, 255) for mask in (hidden, foreign))
    calm = canvas.padded(_calm(canvas.small)) & ~foreign
    enough = np.count_nonzero(shrunk(calm, 3)) > LEAST_CALM * np.count_nonzero(~foreign)
    side = PIECE * np.sqrt(canvas.small[..., 0].size)
    return canvas.fill(~foreign, hidden, side, calm if enough else None)


def cut_out(canvas: Canvas, parting: Parting) -> Cutout:
    small, nothing = size_of(canvas.small), np.zeros(canvas.small.shape[:2], np.uint8)
    made = partial(Cutout, parting, size_of(canvas.paint))
    if cast := parting.cast:
        outlines = painted_silhouettes(canvas.small, cast)
        anyone = np.bitwise_or.reduce(list(outlines.values()))
        people = {
            painted: cut_person(canvas, painted, own, anyone) for painted, own in outlines.items()
        }
        return made(
            behind(canvas, hidden := grown(anyone, PersonCutout.CLEARANCE), hidden), people=people
        )
    if parting.subject is None:
        return made(Fill((0, 0), canvas.paint, np.zeros(canvas.paint.shape[:2], np.uint8)))
    silhouette = where(parting.subject > 0.5)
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
    matte = continued(matte / np.float32(255), parting.subject)
    return made(behind(canvas, hidden, hidden | subject), front, matte)
