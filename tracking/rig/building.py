"""Building the rig of a keyframe's people. This is slow work."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from ...media.pictures.images import size_of
from .cast import Cast, PaintedPerson, is_a_crowd
from .features import drawn_features
from .options import RigOptions
from .skin import Skin

OVERSHOOT = 1.0
"""In face widths: how far outside their silhouette a person's paint may lie."""


@dataclass(frozen=True, eq=False)
class Parting:
    """What stands before the room in a keyframe's photo. With neither, it is all one sheet."""

    cast: Cast = field(default_factory=list)
    subject: np.ndarray | None = None
    """A pet's or an object's silhouette, in the keyframe's cells."""


WHOLE = Parting()


@dataclass(frozen=True, eq=False)
class Rig:
    parting: Parting
    skins: dict[PaintedPerson, Skin]
    invented: dict[PaintedPerson, bool]
    """Whether the painter made each face up."""


def reach_of(painted: PaintedPerson) -> np.ndarray:
    """(2, 2): a box around all that can be theirs. Where the picture cuts them, it runs on."""
    left, top, width, height = cv2.boundingRect(cv2.max(painted.silhouette, painted.hidden))
    box, size = np.array([[left, top], [left + width, top + height]], float), size_of(painted.photo)
    cut = np.array([box[0] < 2, box[1] > np.subtract(size, 2)])
    return box + [[-1], [1]] * np.maximum(cut * max(size) / 2, OVERSHOOT * painted.face.width)


def has_invented_face(painted: PaintedPerson, held: np.ndarray, options: RigOptions) -> bool:
    return cv2.mean(held, painted.face_cells)[0] > options.invented_face


def needs_rig(cast: Cast, held: np.ndarray, faithful: bool, options: RigOptions) -> bool:
    """A `faithful` painting keeps to its photo, and holds only what was added to it."""
    if not cast or is_a_crowd(cast, options):
        return False
    return not faithful or any(has_invented_face(painted, held, options) for painted in cast)


def rig_of(
    cast: Cast, paint: np.ndarray, held: np.ndarray, last: Rig | None, options: RigOptions
) -> Rig:
    """From small RGBA paint, whose features may not lie where the photo's do."""
    colours = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB)
    skins = {}
    for painted in cast:
        drawn, skin = drawn_features(colours, painted.face), last and last.skins[painted]
        same = skin and skin.drawn == drawn
        skins[painted] = skin if same else Skin(painted, reach_of(painted), drawn, options)
    invented = {painted: has_invented_face(painted, held, options) for painted in cast}
    return Rig(last.parting if last else Parting(cast), skins, invented)
